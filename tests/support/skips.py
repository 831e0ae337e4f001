"""A plugin that ends `make test` with what was skipped, and how to get it."""

from collections import defaultdict


def pytest_terminal_summary(terminalreporter):
    tests_by_reason = defaultdict(list)
    for report in terminalreporter.stats.get("skipped", ()):
        tests_by_reason[report.longrepr[-1].removeprefix("Skipped: ")].append(report.nodeid)
    if not tests_by_reason:
        terminalreporter.line("Nothing was skipped.")
        return
    terminalreporter.section("skipped, and how to get it", yellow=True)
    for reason, tests in sorted(tests_by_reason.items()):
        files = sorted({test.partition("::")[0] for test in tests})
        terminalreporter.line(f"{len(tests)} in {', '.join(files)}\n    {reason}")
