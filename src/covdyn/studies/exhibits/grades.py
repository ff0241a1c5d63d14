"""The classes in which the README, the report and the figure count verdicts and evidence."""

from __future__ import annotations

# Each class and its title. A weak match is counted apart, whether reproduced or explained.
GRADES = {
    "exact": "reproduced exactly",
    "firm": "reproduced firmly",
    "explained": "explained",
    "weak": "weak match",
    "differs": "differs",
    "other-data": "other data",
    "not-computable": "not computable",
}


def grade(verdict: str, evidence: str) -> str:
    return evidence if verdict == "reproduced" or evidence == "weak" else verdict


def paper_order(item: str) -> tuple[bool, int, str]:
    """A key that sorts a paper's tables by number, and its text last."""
    return item == "text", len(item), item
