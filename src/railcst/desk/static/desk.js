// Every page works without this. It only follows long work, so that nobody has to reload.
const followed = document.querySelector("[data-follow]");

async function follow() {
  const answer = await fetch(location.href).then((response) => response.text(), () => "");
  const now = new DOMParser().parseFromString(answer, "text/html").querySelector("[data-follow]");
  if (!now) return location.reload();
  if (now.innerHTML !== followed.innerHTML) followed.replaceChildren(...now.childNodes);
  setTimeout(follow, 500);
}

if (followed) setTimeout(follow, 500);
