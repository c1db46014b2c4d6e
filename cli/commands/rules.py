from datetime import date
from typing import Annotated, Any

import typer

from ...events.months import month_of
from ...projections.rules import Edition, Rule, rules_digest
from ...projections.rules.edition import SECTIONS
from ...projections.rules.export import export as to_toml
from ...projections.rules.export import literal
from ..options import AsOf, Db, ProseFormat, TextFormat, month_option, open_ledger, parse_month
from ..output import print_json
from ..render.common import caveat_text
from ..terminal import say

STANDINGS = (
    "A rule is confirmed if it was read in a CMS document (guide) or is borne out by CMS's "
    "figures (data). Otherwise it is second-hand or estimated."
)


def rules(
    month: Annotated[
        str | None,
        typer.Argument(
            parser=parse_month,
            metavar="[MONTH]",
            help="Default: this month; with --fit, the ledger's latest.",
        ),
    ] = None,
    as_of: AsOf = None,
    compare: Annotated[
        str | None, month_option("--compare", help="Print what differs in this month.")
    ] = None,
    export: Annotated[
        bool, typer.Option("--export", help="Print TOML to edit and ingest.")
    ] = False,
    fit: Annotated[
        bool, typer.Option("--fit", help="Print the tables that this month's release implies.")
    ] = False,
    format: TextFormat = ProseFormat.table,
    db: Db = None,
) -> None:
    """Print, compare, export or fit the rules of a month."""
    if fit:
        if compare or export:
            raise typer.BadParameter("--fit goes with neither --compare nor --export")
        _fit(month or as_of, format, db)
        return
    book = open_ledger(db).rulebook()
    month = month or as_of or month_of(date.today())
    edition = book.edition(month)
    if export:
        print(to_toml(edition, month, book.last_unchanged(month)), end="")
    elif compare:
        _compare(month, edition, compare, book.edition(compare), format)
    elif format == ProseFormat.json:
        listed = [_data(rule) for rule in edition.of(*SECTIONS)]
        print_json(
            {
                "refresh": month,
                "digest": rules_digest(),
                "unconfirmed": dict(edition.caveats),
                "rules": listed,
            }
        )
    else:
        say(f"The rules of {month}. A band is award: lowest to highest value.")
        say(STANDINGS)
        for domain, why in edition.caveats.items():
            say(caveat_text(domain, why))
        for rule in edition.of(*SECTIONS):
            print()
            say(rule.key + (" (unconfirmed)" if rule.unconfirmed else ""))
            _print(rule)


def _fit(month: str | None, format: ProseFormat, db: Db) -> None:
    from ..render.fit import fit_data, print_fit

    found = open_ledger(db).fit_rules(month)
    if format == ProseFormat.json:
        print_json(fit_data(found))
    else:
        print_fit(found)


def _compare(month: str, edition: Edition, other: str, then: Edition, format: ProseFormat) -> None:
    pairs = then.changed_from(edition)
    if format == ProseFormat.json:
        print_json([{month: old and _data(old), other: new and _data(new)} for old, new in pairs])
        return
    say(f"Rules that differ between {month} and {other}: {len(pairs)}.")
    for old, new in pairs:
        print()
        say(next(rule.key for rule in (new, old) if rule))
        for when, rule in ((month, old), (other, new)):
            say(f"{when}:" + (" (unconfirmed)" if rule and rule.unconfirmed else ""), indent=2)
            _print(rule, indent=4)


def _print(rule: Rule | None, indent: int = 2) -> None:
    if not rule or rule.value is None:
        say("no such rule", indent)
        return
    nested = isinstance(rule.value, dict) and any(isinstance(v, list) for v in rule.value.values())
    for name, value in rule.value.items() if nested else [("", rule.value)]:
        say(f"{name}: {_words(value)}" if name else _words(value), indent, hang=2)
    say(f"Since {rule.since}. Standing: {rule.standing}. Source: {rule.source}.", indent, hang=2)


def _words(value: Any) -> str:
    rows = value if isinstance(value, list) else []
    if rows and all(isinstance(r, list) and len(r) == 3 and type(r[0]) is int for r in rows):
        return "; ".join(
            f"{a}: {low}" + (" up" if literal(high) == "inf" else f"-{high}")
            for a, low, high in rows
        )
    return literal(value).replace('"', "").removeprefix("{ ").removesuffix(" }")


def _data(rule: Rule) -> dict[str, Any]:
    about = {"name": rule.key, "value": rule.value, "since": rule.since, "source": rule.source}
    return about | {
        "confirmed": not rule.unconfirmed,
        "caveat": rule.unconfirmed,
        "standing": rule.standing,
    }
