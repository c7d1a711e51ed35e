"""One real election in words, for an organiser who knows no social choice.

`results.Results` holds what was computed. `outcomes`, `explanations`, `findings` and `audit` turn it into
sentences, which `terminal`, `audit_terminal` and `page` lay out, so the terminal and the page say the same.
`documents` is the JSON.

Every output leads with who wins. A sentence rests on what the rule was seen to do, never on the name of a
rule or an axiom, and whatever was cut off, sampled or skipped says so.
"""
