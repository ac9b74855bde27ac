"""The ordinals and the little words that every reader of people's text must know."""

ORDINAL_STEMS = (
    "primeir",
    "segund",
    "terceir",
    "quart",
    "quint",
    "sext",
    "sétim",
    "oitav",
    "non",
    "décim",
)
"""From the first to the tenth, without the "o" or "a" of their gender."""

JOINING_WORDS = frozenset(
    ["de", "da", "do", "das", "dos", "em", "na", "no", "para", "ao", "aos", "of", "and"]
)
SMALL_WORDS = JOINING_WORDS | {"a", "as", "e", "o", "os", "the"}
"""These tell no discipline from another. In a person's name, a single letter may be an initial."""
