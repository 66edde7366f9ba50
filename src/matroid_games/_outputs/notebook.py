"""A compact display for notebooks."""

from html import escape

from matroid_games._base.text import decimal
from matroid_games._outputs import words
from matroid_games._outputs.report import Report

_ROWS = 5


def notebook_html(report: Report) -> str:
    if not report.answer.levels:
        heading, groups = "the attacker's targets", [(report.answer.value, report.weakest)]
    else:
        heading = f"{min(_ROWS, len(report.answer.levels))} of {len(report.answer.levels):,} levels"
        groups = report.answer.levels[:_ROWS]
    rows = ""
    for payoff, elements in groups:
        names = words.named(report, report.by_cut_off(elements), 4)
        rows += f'<tr><td>{decimal(payoff)}</td><td style="text-align:left">{escape(names)}</td></tr>'
    closing = [
        *filter(None, [words.unavoidable(report, 4)]),
        *words.running(report),
        f"Defence: {words.defence(report)}. {words.proof(report)}",
    ]
    closing += [f"Note: {note}" for note in report.notes]
    # The classes keep notebooks from reading a name with dollar signs as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(words.title(report))}<br>'
        f"<b>Value: {escape(words.value(report))}</b>. {escape(words.meaning(report))}</p>"
        f'<table><tr><th>payoff</th><th style="text-align:left">{heading}</th></tr>{rows}</table>'
        f"<p>{'<br>'.join(map(escape, closing))}</p></div>"
    )
