"""The codes of diagnostics are stable, and the manual lists them all."""

import re

from tests.papyrus.compiler import test_lints, test_rules


def test_the_manual_lists_the_codes_that_the_rules_give(samples):
    page = (samples.parent / "docs/diagnostics.md").read_text("utf-8")
    errors, warnings = (set(re.findall(r"(?m)^\| `([a-z-]+)`", part)) for part in page.split("## Warnings"))
    assert errors == {case.values[1] for case in test_rules.cases()} | {"limit", "bad-pex", "flags-file"}
    assert warnings == {code for code, _, _ in test_lints.FLAGGED}
