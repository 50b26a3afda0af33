"""The words of English, French and German that bear on a formula."""

import re


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})(?!\w)", re.IGNORECASE)


def _phrase(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


# It stands in the words for a bare expression.
TERM = "¤"

DEFINING = _words(
    r"let|letting|(?:re)?defin(?!ite)\w+|denot\w+|put|putting|introduc\w+|consider(?:ing)?|take|taking|choos\w+|try|"
    r"ansatz|where|instead|replac\w+|(?<!for )(?<!our )example|model|modified|another|(?<=we )(?:set|write|make|call)|"
    r"(?:set|setting|write|writing|make|making|substitut(?:e|ing|ion)|with|say|pick|use|using)(?=[\s:]*$)|"
    r"soi(?:en)?t|pos(?:e|ons|ant)|fais(?:ons|ant)|on fait|défini\w*|notons|(?<!d.)où|considér\w+|exemple|modèle|"
    r"sei(?:en)?|setz\w+|wobei"
)
SUPPOSING = _words(
    r"if|when(?:ever)?|suppos\w+|assum\w+|provided|unless|until|requir\w+|impos(?!sib)\w+|such that|subject to|"
    r"equations?|inequalit\w+|relations?|law|(?:at|for|in) which|needs?|wants?|given(?! by)|hypothesis|"
    r"satisf\w+|obeys?|in order that|(?:curve|line|circle|ellipse|parabola|hyperbola|plane|surface|graph|locus|point|"
    r"interval|region|range|system|problem|case)s?(?=[\s:]*(?:given by\s*)?$)|"
    r"(?:(?<!arrive )at|of|except)(?=\s*$)|"
    r"si|lorsqu\w*|quand|équations?|courbes?|tel(?:le)?s? que|wenn|falls|gleichung(?:en)?|kurve"
)
# "For" or "as" supposes a value or a bound. Before anything longer it means something else.
FOR = _words(r"(?:for(?: all| every| any| each)?|as|from|between|near|on|limits?|pour(?: tout)?|für(?: alle)?)(?=\s*$)")
# These make an equation a condition wherever they stand in the sentence: "setting it to zero gives …".
SOLVING = _words(
    r"solve|(?<!square )(?<!cube )roots?|equilibri\w+|steady|stationary|fixed points?|zeros?|vanish\w*|constraints?|"
    r"set|setting|equat(?:e|ing)|(?<!initial )conditions?|must|critical|maxim\w+|minim\w+|peak|infle[cx]\w+|"
    r"intersect\w*|threshold|only if|special case|limiting|long run|modulo|mod|"
    r"(?-i:For) (?!all|any|every|each|instance|example|th[ie]s|small|if|we\b)[a-z]+|"
    r"résoudre|racines?|équilibre|annul\w+|nul(?:le)?|gleichgewicht|löse\w*|bedingung\w*"
)
# After an equation, these make it one to be solved.
SOLVED = _phrase(
    r"[\s,]*(?:which |that )?(?:(?:for|at) (?:an? |the )?(?:maxim|minim|equilibri)\w+|"
    r"(?:has|have|possess\w*|admits?) (?:\w+ ){0,4}(?:roots?|solutions?)|represents?|"
    r"(?:is|are|can be|will be) (?:\w+ )?(?:satisfied|solved|(?:an?|the) (?:\w+ )?(?:equation|condition))|"
    r"(?:holds? |is true )?(?:only (?:if|when|for)|if and only if|iff)|implies|a pour (?:racine|solution))\b"
)
CONCLUDING = _words(
    r"then|hence|whence|thus|therefore|consequently|accordingly|so|gives?|giving|yields?|yielding|gets?|obtain\w*|"
    r"(?<=we )find|found|follows|becomes?|have|implies|leads?|reduces?|simplif\w+|expand\w*|"
    r"factor\w*|rearrang\w+|rewrit\w+|"
    r"written|equivalently|that is|i\.\s?e|solutions?|solved|solving|integrat\w+|differentiat\w+|identity|recall|"
    r"(?:see|show|shows|prove|deduce|conclude|verify|note|know) that|or(?=[\s,]*$)|"
    r"de là|donc|alors|ainsi|d.où|obtient|donne\w*|trouve\w*|on a(?=\W*$)|aura|devient|vient|"
    r"intègre|écrit|c.est-à-dire|"
    r"also|folgt|ergibt|erhält|somit|daher|dann|lösung"
)
# What follows stands beside the last working, and does not go on with it.
PARALLEL = _words(
    r"again(?=,)|similarly|likewise|in (?:the same|like) (?:way|manner)|(?:other|lower|negative) (?:sign|root|case)|"
    r"de même|ebenso"
)
IDENTITY = _words(r"identit\w+|identically|expand\w*|expansion|développ\w+|ausmultipli\w+")
DENYING = _words(
    r"false|wrong(?:ly)?|incorrect(?:ly)?|mistaken?s?|erroneous\w*|absurd\w*|impossible|contradict\w+|fallac\w+|"
    r"nonsens\w+|paradox\w*|untrue|invalid|tempt\w+|whether|disprove|(?:find|spot) the error|"
    r"(?:common|frequent|typical) errors?|(?:beginners?|students?|pupils?) (?:often|sometimes|may|might)|naive\w*|"
    r"counter-?examples?|(?-i:Were)(?= +¤)|"
    r"(?:not|n.t|never) (?:\w+ ){0,2}(?:true|correct|valid|hold|follow|say|write|conclude|assert|infer|imply|mean|"
    r"the case|have(?=\s*¤))|no (?:real )?(?:solutions?|roots?|meaning)|meaningless|"
    r"fau(?:x|sse)|absurde|falsch|unmöglich|widerspruch"
)
REFUSING = _phrase(r"\W*(?:no|non|nein)(?:[,!]|\.(?!\s*\d))")
# Where 1 + 1 need not be 2, or ab need not be ba.
OTHER_ARITHMETIC = _words(
    r"modulo|modular arithmetic|congruences?|(?:binary|ternary|octal|duodecimal|hexadecimal)(?! (?:quantic|form|log))|"
    r"(?:in|to) (?:the )?(?:scale|radix) (?:of )?(?:\d+|¤|two|three|four|five|six|seven|eight|nine|eleven|twelve)|"
    r"in base|boolean|characteristic (?:\d|two)|finite field|(?:on a|hour) clock|clock arithmetic|floating[- ]point|"
    r"(?:single|double) precision|non-?commutative|anti-?commut\w+|casting out"
)
RESIDUES = re.compile(r"\\(?:mathbb|mathbf|Bbb)\s*\{?[FZ]\}?\s*(?:_\{?[1-9p]|/)")
QUESTION = _phrase(r"\W*(?:is|are|does|do|can|could|must|will|would|est-ce|a-t-on|ist|gilt)\b")
REFERRING = _phrase(r"\W*(?:but |and )?(?:this|that|which|ce|ceci|cela|dies|das)\b")
APPROXIMATING = _words(
    r"nearly|approx\w*|roughly|almost|practically|sensibly|neglect\w*|negligible|ignor\w+|discard\w*|reject\w*|"
    r"(?:omit|drop)\w* (?:\w+ ){0,3}(?:terms?|powers?)|estimat\w+|round(?:ed|ing)|about(?=\s*(?:¤|[.,;]|$))|"
    r"(?:for|when|if|is|are|be|being) (?:\w+ |¤ ){0,2}(?:small|large|great)|"
    r"(?:first|second|leading)[- ]order(?= *[,¤])|"
    r"(?:decimal|significant) (?:places?|figures?|digits?)|places of decimals|to the nearest|"
    r"(?:simpson|euler|newton|raphson|kutta|horner|trapez\w+|midpoint)(?:.s)? (?:rule|method)|stirling.s|"
    r"environ|à peu près|négli\w+|approch\w*é\w*|sensiblement|ungefähr|näherung\w*|vernachlässig\w+"
)
_FIND = r"(?:find|compute|calculate|evaluate|determine|obtain|write down) (?:the |an? |all )?(?:following )?"
TASKS = {
    "differentiate": _phrase(
        rf"differentiate|{_FIND}(?:derivatives?|differential coefficients?)|dériver|differenziere"
    ),
    "integrate": _phrase(rf"integrate|{_FIND}(?:indefinite )?(?:integrals?|antiderivatives?)|intégrer|integriere"),
    "solve": _phrase(rf"solve|{_FIND}(?:general )?(?:roots?|solutions?)|résoudre|löse"),
    "simplify": _phrase(r"simplify|expand|factori?[sz]?e?\b|reduce|multiply out|resolve|split|simplifier|vereinfache"),
    "prove": _phrase(r"prove|show|verify|establish|deduce|(?:dé)?montrer|vérifier|zeige|beweise"),
}
INSTRUCTION = _phrase(
    r"(?:^\W*|[,;:]\s+|\b(?:and|then|hence|now|also|required to)\s+)(?=(?:differentiate|integrate|"
    r"solve|simplify|expand|"
    r"factori[sz]e|factor|reduce|multiply|resolve|split|prove|show|verify|establish|deduce|find|compute|calculate|"
    r"evaluate|determine|obtain|write down|draw|plot|sketch|discuss|explain|express|dériver|intégrer|résoudre|"
    r"simplifier|(?:dé)?montrer|vérifier|calculer|trouver|(?:differenziere|integriere|löse|vereinfache|zeige|beweise|"
    r"berechne)n?)\b)"
)

_JOINING = (
    r"and|or|so|hence|whence|thus|then|therefore|consequently|finally|again|also|that is|i\.\s?e|which|this|it|is|"
    r"gives|becomes|reduces to|simplifies to|we (?:get|have|find|obtain)|et|ou|donc|ce qui|und|oder"
)
# Words that name no new subject, so that a chain goes on after them.
JOINING = _phrase(rf"[\s,;.:]*+(?:(?:{_JOINING})\b[\s,;.:]*+)*+")
# The end of words after which a displayed chain goes on, as in "expanding this, we get".
GOING_ON = _phrase(
    r"(?:\bwe (?:\w+ )?(?:get|have|find|obtain)|\b(?:which|this|it) (?:\w+ )?(?:is|gives|becomes|reduces to|equals)|"
    r"\b(?:to get|giving|or|so))\W*$"
)
CHANGING = _words(r"(?:multipl|divid|differentiat|integrat|squar|add|subtract|put|sett|lett|limit)\w*")
LISTING = _phrase(r"[\s,;]*+(?:(?:and|et|und)\b[\s,]*+(?:also\s*)?)?")
ALTERNATIVE = _phrase(r"[\s,]*+(?:or|ou|oder)\s*")
_CONDITION = (
    r"if(?: and only if)?|iff|only (?:if|when|for)|when(?:ever)?|provided(?: only)?(?: that)?|assuming(?: that)?|"
    r"supposing|(?:as|so) long as|si|lorsque|quand|wenn|falls"
)
_EXPLANATION = r"where|with|in which|here|où|avec|wobei|mit"
_RANGE = r"for(?: all| every| any| each)?(?: values of)?|as|at|on|pour(?: tout)?|für(?: alle)?"
# The whole of the words between a formula and its clause.
CLAUSE = _phrase(
    r"[\s,;.(\[]*+(?:(?:which |and )?(?:is )?(?:valid|holds|true) )?"
    rf"(?:(?P<condition>{_CONDITION})|(?P<explanation>{_EXPLANATION})|(?P<range>{_RANGE})|(?P<reason>since|because))"
    r"(?:[\s,]+(?:of course|as before|as usual|now|again|the \w+(?: \w+)?))?[\s,(]*"
)
EXPLAINING = _phrase(rf"[\s,;(]*+(?:{_EXPLANATION})\b")
_CONNECTIVE = (
    rf"{_JOINING}|{_CONDITION}|{_EXPLANATION}|{_RANGE}|but|since|because|let|put|putting|now|we|by|from|unless|except|"
    r"according|otherwise|nearly|very nearly|approx\w*|say|viz|giving|becomes?|are|be|being|equals?|such that|"
    r"similarly|likewise|while|using|in|to|up to|mod|modulo|odd|even|alors|d.où|soit|dann|sonst|"
    r"(?:differentiat|integrat|substitut|add|subtract|multiply|divid|expand|simplify|solv|tak|sett|squar)ing|"
    r"add|subtract|multiply|divide|transpos(?:e|ing)|substitute|simplify|combine|collect|expand|solve|use|ans|answer"
)
CONNECTIVE = _phrase(rf"[\s,;.:(\[~]*+(?:{_CONNECTIVE})(?![\w-])")
CONNECTIVE_AT_END = _phrase(rf"\b(?:{_CONNECTIVE}|that|get|have)\s*$")
AFTER_UNIT = _phrase(r"[,;(]|\b(?:very|nearly|approx\w*|about|when|if|for|and|or|so|where|at|to|as|which)\b")
UNIT = re.compile(
    r"\s*(?:%|(?:(?:square|sq\.|cubic|cub?\.)\s*)?(?:per\s?cent|percent|hundred|thousand|[mb]illion|trillion|ft|feet|"
    r"per (?:mille|(?:hundred |ten )?thousand|hundred|million|10[0,]*0)|"
    r"foot|inch(?:es)?|ins?(?=\.)|yards?|yds?|miles?|(?:kilo|centi|milli)?(?:met(?:re|er)|gram(?:me)?|lit(?:re|er))s?|"
    r"[kcm]?m|kg|lbs?|oz|tons?|pounds?|ounces?|gallons?|acres?|sec(?:ond)?s?|min(?:ute)?s?|hours?|hrs?|days?|weeks?|"
    r"months?|years?|deg(?:ree)?s?|rad(?:ian)?s?|dollars?|cents?|shillings?|pence|francs?|volts?|amp[eè]res?|ohms?|"
    r"watts?|joules?|units?|mph|ans|mètres?|pour cent|Prozent|Jahren?)(?![\w'’-]))"
)

# A condition that is complete without the formula after it, as in "if n is odd,".
CLOSED_CONDITION = _phrase(rf"\b(?:if|when|where|si)\b[^,]{{0,120}}(?:{TERM}|\b(?:is|are|be|est)\b)[^,]{{0,120}},\s*$")
# What narrows the cases in which a formula holds.
QUALIFYING = _words(
    r"odd|even|some|certain|suitabl\w+|sufficiently|such|positive|negative|integers?|integral values?|whole|prime|"
    r"rational|between|greater|less|lies?|lying|small|large|put|taken|replaced|equal|zero|otherwise|mod|modulo|case|"
    r"origin|(?:this|that|these|those) (?:value|point)s?|multiple|acute|obtuse|(?:im)?pair|(?:un)?gerade|sinon|sonst"
)
RESTRICTING = _phrase(
    rf"[\s,;(\[]*+(?:(?:but|and|or|which|is|holds|valid|true|only)\s+)*(?:(?P<always>{_CONDITION}|unless|except|"
    r"according (?:as|to whether)|save|apart from|up to|to within|otherwise|respectively|sauf|selon que|außer|"
    r"as(?= ¤ ))|"
    r"where|with|for|at|in|on|¤ (?:being|odd|even)|pour|où|für)(?!\w)"
)
CONDITIONAL = _words(r"if|when(?:ever)?|unless|provided|suppos\w+|assum\w+|for|in (?:the )?case|si|lorsque|wenn|falls")
# Arithmetic in words, which makes a formula beside it only part of what is stated.
_ARITHMETIC = r"times|plus|minus|twice|thrice|half|(?:divided|multiplied|increased|diminished) by|fois|mal"
ARITHMETIC_BEFORE = _phrase(rf"(?:\b(?:{_ARITHMETIC}|log|sin|cos|tan)\.?|[+×−÷])\s*$")
ARITHMETIC_AFTER = _phrase(
    rf"\s*(?:(?:{_ARITHMETIC}|(?:, )?(?:with |and )?(?:a )?remainder|of|less|more|together with)\b|[+×−÷]|"
    r",? ?(?:numerically|in (?:absolute value|magnitude))\s*(?:[.,;]|$))"
)
# The rest of a quantity in two units, as in "3 ft. 4 in." and "1l. 15s.".
SECOND_UNIT = re.compile(rf"(?:{UNIT.pattern}|\s*[ls](?=\.))[.,]?\s*(?:and )?\d+(?:{UNIT.pattern}|\s*[sd]\.)")
MODULUS = _phrase(r"mod(?:ul[ou]s?)?\b|congruen")
