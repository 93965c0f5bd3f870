"""Porter's stemmer: M. F. Porter, "An algorithm for suffix stripping", Program 14(3), 1980.

With its author's three later changes: words of one or two letters are left alone, -bli becomes
-ble (in place of -abli to -able), and -logi becomes -log.
"""

from collections.abc import Mapping

_STEP_2 = {
    "ational": "ate",
    "tional": "tion",
    "enci": "ence",
    "anci": "ance",
    "izer": "ize",
    "bli": "ble",
    "alli": "al",
    "entli": "ent",
    "eli": "e",
    "ousli": "ous",
    "ization": "ize",
    "ation": "ate",
    "ator": "ate",
    "alism": "al",
    "iveness": "ive",
    "fulness": "ful",
    "ousness": "ous",
    "aliti": "al",
    "iviti": "ive",
    "biliti": "ble",
    "logi": "log",
}
_STEP_3 = {
    "icate": "ic",
    "ative": "",
    "alize": "al",
    "iciti": "ic",
    "ical": "ic",
    "ful": "",
    "ness": "",
}
_STEP_4 = dict.fromkeys(
    "al ance ence er ic able ible ant ement ment ent ion ou ism ate iti ous ive ize".split(),  # noqa: SIM905
    "",
)


def stem(word: str) -> str:
    """The stem of a word in lower case."""
    if len(word) <= 2:
        return word
    word = _without_ed_or_ing(_singular(word))
    if word.endswith("y") and "v" in _shape(word[:-1]):
        word = word[:-1] + "i"
    word = _replace_suffix(word, _STEP_2, least_measure=1)
    word = _replace_suffix(word, _STEP_3, least_measure=1)
    if not word.endswith("ion") or word.endswith(("sion", "tion")):
        word = _replace_suffix(word, _STEP_4, least_measure=2)
    return _tidy_ending(word)


def common_beginning(stemmed: str) -> str:
    """What every word with this stem begins with.

    The rules only cut letters off, or write e, i or l at the end; none touches the first letter.
    """
    return stemmed.rstrip("eil") or stemmed[0]


def _shape(word: str) -> str:
    """A v for each vowel and a c for anything else. After a consonant, y is a vowel."""
    kinds = []
    kind = ""
    for letter in word:
        kind = "v" if letter in "aeiou" or (letter == "y" and kind == "c") else "c"
        kinds.append(kind)
    return "".join(kinds)


def _measure(word: str) -> int:
    return _shape(word).count("vc")


def _is_short(word: str) -> bool:
    """One syllable that ends as hop or fil do, and so takes an e."""
    return _measure(word) == 1 and _shape(word).endswith("cvc") and word[-1] not in "wxy"


def _singular(word: str) -> str:
    if word.endswith(("sses", "ies")):
        return word[:-2]
    return word if word.endswith("ss") else word.removesuffix("s")


def _without_ed_or_ing(word: str) -> str:
    if word.endswith("eed"):
        return word[:-1] if _measure(word.removesuffix("eed")) > 0 else word
    root = word.removesuffix("ed" if word.endswith("ed") else "ing")
    if root == word or "v" not in _shape(root):
        return word
    if root[-2:] == root[-1] * 2 and _shape(root).endswith("c"):
        return root if root[-1] in "lsz" else root[:-1]
    return root + "e" if root.endswith(("at", "bl", "iz")) or _is_short(root) else root


def _replace_suffix(word: str, rules: Mapping[str, str], *, least_measure: int) -> str:
    """Only the longest suffix that fits is tried."""
    suffix = max(filter(word.endswith, rules), key=len, default="")
    root = word.removesuffix(suffix)
    return root + rules[suffix] if suffix and _measure(root) >= least_measure else word


def _tidy_ending(word: str) -> str:
    if word.endswith("e") and _measure(word[:-1]) > 0 and not _is_short(word[:-1]):
        word = word[:-1]
    return word[:-1] if word.endswith("ll") and _measure(word) > 1 else word
