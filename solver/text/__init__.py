"""Text as people save it, and sentences that are translated when they are read."""

from solver.text.characters import UNSTORABLE, decode, fold, plain_name
from solver.text.messages import InputError, Message, gettext_noop, unwritable

__all__ = [
    "UNSTORABLE",
    "InputError",
    "Message",
    "decode",
    "fold",
    "gettext_noop",
    "plain_name",
    "unwritable",
]
