"""A revision as a BagIt 1.0 bag (RFC 8493) whose tag manifest is signed."""

import re
from collections.abc import Callable, Mapping
from hashlib import sha512

from railcst.archive.record import RevisionRecord

MANIFEST = "manifest-sha512.txt"
TAG_MANIFEST = "tagmanifest-sha512.txt"
# Some BagIt tools take the first name for another tag manifest, and fail on it.
SIGNATURES = (TAG_MANIFEST + ".p7s", "signature.p7s")
RECORD = "revision.json"
# A copy of the preceding tag manifest. Its line in this one is thus that revision's digest.
PRECEDING = "preceding-revision.txt"
RECORDS = "records.txt"  # the records of dispatch and replies of every year, as they stood
PAYLOAD = "data/"

_LINE = re.compile(r"([0-9a-f]{128})  (.+)")
_HOW_TO_CHECK = f"""\
How to check this revision without railcst

This folder is a BagIt 1.0 bag (RFC 8493). The signed documents, the results and the
inputs are in data/. {RECORD} has the method's settings and the software versions.

You need the signer's root certificate, here called root.pem. Get it from a source that you
trust, and not from this folder. Then run, in this folder:

1. The tag manifest is the one that was signed. Read the signer's name in the second output.

   openssl cms -verify -binary -inform DER -in {{signature}} -content {TAG_MANIFEST} -CAfile root.pem -purpose any -signer /tmp/signer.pem -out /dev/null
   openssl x509 -in /tmp/signer.pem -noout -subject -dates

   If the certificate has expired since, add -attime with the time of signing in seconds
   since 1970. That time is proven only if the signature carries a time stamp. A renewal in
   the archive's folder renewals/ proves a later time, which may serve as well.

2. The files are the ones that the manifests list.

   sha512sum --check --quiet {TAG_MANIFEST}
   sha512sum --check --quiet {MANIFEST}

3. No file was added: the two numbers are equal.

   find . ! -type d ! -name {TAG_MANIFEST} ! -name {{signature}} | wc -l
   cat {TAG_MANIFEST} {MANIFEST} | wc -l

4. From revision 2 on, {PRECEDING} equals {TAG_MANIFEST}
   in the revision before. The digest of a revision is the output of

   sha512sum {TAG_MANIFEST}

{{more}}Nothing in a revision can show that a later one was removed. Compare the newest digest with
the one that was noted when it was issued.
"""  # noqa: E501
CHECK_OWN_STAMP = """\
   openssl asn1parse -inform DER -in {signature} -noout -out /tmp/stamp.tst -strparse $(openssl asn1parse -inform DER -in {signature} | grep -A 2 timeStampToken | tail -n 1 | cut -d : -f 1)
   openssl asn1parse -inform DER -in {signature} -noout -out /tmp/stamped.bin -strparse $(openssl asn1parse -inform DER -in {signature} | grep 'd=5 .*OCTET STRING' | tail -n 1 | cut -d : -f 1)
   openssl ts -verify -token_in -in /tmp/stamp.tst -data /tmp/stamped.bin -CAfile root.pem
   openssl ts -reply -token_in -in /tmp/stamp.tst -token_out -text
"""  # noqa: E501
_OWN_STAMP_STEP = f"""\
The signature's own time stamp is trusted, and was made for it. Here root.pem is the root
   of the time-stamp server. Read the time in the last output.

{CHECK_OWN_STAMP}
   If the server's certificate has expired since, add -attime to the third command, with the
   time of the first renewal that lists this revision.
"""
_RECORDS_STEP = f"""\
The archive's records of dispatch and replies still begin as they did when this revision
   was signed. This prints the path of each one that does not.

   cat {RECORDS} | while read -r sum length path; do head -c "$length" "../../$path" | openssl dgst -sha512 -r | grep -q "^$sum " || echo "$path"; done
"""  # noqa: E501


def _how_to_check(signature: str, stamped: bool, with_records: bool) -> bytes:
    steps = [_OWN_STAMP_STEP.format(signature=signature)] * stamped + [_RECORDS_STEP] * with_records
    more = "".join(f"{number}. {step}\n" for number, step in enumerate(steps, 5))
    return _HOW_TO_CHECK.format(signature=signature, more=more).encode()


def digest(content: bytes) -> str:
    return sha512(content).hexdigest()


def make_bag(
    payload: Mapping[str, bytes],
    record: RevisionRecord,
    preceding_tag_manifest: bytes | None,
    sign: Callable[[bytes], bytes],
    signature_file: str,
    records: bytes | None = None,
) -> dict[str, bytes]:
    data = {PAYLOAD + name: content for name, content in payload.items()}
    specimen = "Specimen, not an official finding. " if record.specimen else ""
    info = {
        "Source-Organization": " ".join(record.issuer.split()),
        "External-Description": f"{specimen}Assessment of railway safety targets {record.year}",
        "External-Identifier": f"{record.year}/r{record.revision}",
        "Bagging-Date": record.issued.isoformat(),
        "Payload-Oxum": f"{sum(map(len, data.values()))}.{len(data)}",
    }
    tags = {
        "bagit.txt": b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n",
        "README.txt": _how_to_check(signature_file, record.level != "B-B", bool(records)),
        MANIFEST: _manifest(data),
        RECORD: record.model_dump_json(indent=1).encode() + b"\n",
    }
    if records is not None:
        tags[RECORDS] = records
    if preceding_tag_manifest is not None:
        tags[PRECEDING] = preceding_tag_manifest
        info["Preceding-Revision-Digest"] = digest(preceding_tag_manifest)
    tags["bag-info.txt"] = "".join(f"{key}: {value}\n" for key, value in info.items()).encode()
    tag_manifest = _manifest(tags)
    return data | tags | {TAG_MANIFEST: tag_manifest, signature_file: sign(tag_manifest)}


def _manifest(files: Mapping[str, bytes]) -> bytes:
    return "".join(f"{digest(files[name])}  {name}\n" for name in sorted(files)).encode()


def parse_manifest(content: bytes) -> dict[str, str]:
    """Digests by path. A damaged line lists nothing, so its file then shows as unlisted."""
    lines = (_LINE.fullmatch(line) for line in content.decode(errors="replace").splitlines())
    return {line[2]: line[1] for line in lines if line}
