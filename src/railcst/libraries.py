"""These libraries have a say in a result, a document or a signature."""

from importlib.metadata import version

_LIBRARIES = (
    *("python-calamine", "pandas", "scipy", "xlsxwriter"),
    *("babel", "jinja2", "markdown-it-py", "mdit-py-plugins", "markupsafe", "python-docx"),
    *("weasyprint", "cssselect2", "pydyf", "pyphen", "tinycss2", "tinyhtml5"),
    *("font-source-sans-pro", "fonttools", "pillow"),
    *("cryptography", "pyhanko"),
)


def library_versions() -> dict[str, str]:
    return {name: version(name) for name in _LIBRARIES}
