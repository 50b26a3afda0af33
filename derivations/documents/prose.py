"""The few words of English, French and German that tell a definition, a condition and a conclusion apart."""

import re

from derivations.documents.document import Cues


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})\b", re.IGNORECASE)


# Stands in the words for an inline formula with a relation.
FORMULA = "\x04"
_DEFINING = _words(
    r"let|(re)?defin\w+|denot\w+|put|putting|introduc\w+|consider\w*|take|taking|choos\w+|try|ansatz|where|instead|"
    r"replac\w+|example|model|modified|another|(?<=we )(set|write)|"
    r"soi(en)?t|pos(e|ons|ant)|défini\w*|notons|où|considér\w+|exemple|modèle|sei(en)?|setze\w*"
)
_SUPPOSING = _words(
    r"if|when(ever)?|suppos\w+|assum\w+|provided|unless|requir\w+|impos\w+|such that|subject to|equations?|law|"
    r"at which|needs?|(for|(?<!arrive )at)(?=\s*$)|si|lorsque|quand|équations?|tel(le)?s? que|wenn|falls|gleichung"
)
# These make an equation a condition wherever they stand in the sentence: "setting it to zero gives …".
_SOLVING = _words(
    r"solve|roots?|equilibri\w+|steady|stationary|fixed points?|zeros?|vanish\w*|constraints?|set|setting|equating|"
    r"(?<!initial )conditions?|must|critical|maxim\w+|minim\w+|peak|inflect\w+|intersect\w*|threshold|only if|"
    r"special case|limiting|neglect\w*|approximat\w+|small|large|wrong|false|incorrect|mistaken?|erroneous\w*|"
    r"(?-i:For) (?!all|any|every|each|instance|example|th[ie]s)[a-z]+|"
    r"long run|modulo|mod|résoudre|racines?|équilibre|annul\w+|nul(le)?|négli\w+|fau(x|sse)|gleichgewicht"
)
_CONCLUDING = _words(
    r"then|hence|thus|therefore|so|gives?|giving|yields?|yielding|gets?|obtain\w*|finds?|follows|becomes?|have|"
    r"implies|leads?|reduces?|simplif\w+|expand\w*|factor\w*|rearrang\w+|rewrit\w+|written|equivalently|that is|"
    r"solutions?|solved|solving for|integrat\w+|differentiat\w+|identity|recall|"
    r"donc|alors|ainsi|d.où|obtient|donne|trouve|on a|vient|intègre|écrit|also|folgt|ergibt|lösung"
)
_IDENTITY = _words(r"identit\w+|expand\w*|développ\w+|ausmultipli\w+")
_EXPLAINING = re.compile(
    r"[\s,;(]*(where|with|for|provided|if|when(ever)?|assuming|since|because|as long as|in which|here|valid|"
    r"which holds|Where|Here|où|avec|pour|si|wobei|mit|für)\b"
)
_SENTENCE_END = re.compile(r"(?<!\bi\.e)(?<!\be\.g)(?<!\b[Ee]q)(?<!\bcf)[.!?](?=\s)")


def cues(words: str) -> Cues:
    """From the last sentence of `words`. Of "if … then" and the like, the later word decides."""
    sentences = [sentence for sentence in _SENTENCE_END.split(words + " ") if re.search(r"[^\W\d_]{2}", sentence)]
    sentence = sentences[-1] if sentences else ""
    if re.search(rf"{FORMULA}\s*[,.:;]?\s*$", sentence):  # in "put u = 1/N," the word has found its formula
        is_solving = bool(_SOLVING.search(sentence))
        return Cues(supposes=is_solving, concludes=bool(_CONCLUDING.search(sentence)) and not is_solving)
    defining, supposing, concluding = (
        max((match.end() for match in pattern.finditer(sentence)), default=0)
        for pattern in (_DEFINING, _SUPPOSING, _CONCLUDING)
    )
    return Cues(
        defines=defining > concluding,
        supposes=supposing > concluding or bool(_SOLVING.search(sentence)),
        concludes=concluding >= max(defining, supposing, 1),
        names_identity=bool(_IDENTITY.search(sentence)),
        has_words=bool(sentence),
    )


def explains(words: str) -> bool:
    """Whether the words that follow a display are still one clause on it, such as "where … and"."""
    return bool(_EXPLAINING.match(words)) and not _SENTENCE_END.search(words) and not _CONCLUDING.search(words)
