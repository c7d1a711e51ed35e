"""Words for where random elections come from."""

from collections.abc import Iterable

from varvote.core.parameters import split_spec


def culture_words(cultures: Iterable[str]) -> str:
    """Such as "urn culture (p=0.5)", with the parameters on which these specs agree."""
    specs = [split_spec(culture) for culture in dict.fromkeys(cultures)]
    name, values = specs[0]
    if name == "resampled":
        return "drawn with replacement from the real ballots"
    fixed = []
    for key, value in values.items():
        if all(others.get(key) == value for _, others in specs):
            fixed.append(f"{key}={value}")
    title = name if name.startswith("sampler ") else f"{name} culture"
    return f"{title} ({', '.join(fixed)})" if fixed else title
