"""The shape of the rules that turn a home's own submissions into staffing figures."""

from attrs import frozen


@frozen(eq=False, kw_only=True)
class SubmissionRules:
    pass
