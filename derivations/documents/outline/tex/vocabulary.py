"""What LaTeX and its common packages provide, as far as it bears on formulas and passages."""

import re


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


def _starred(names: str) -> frozenset[str]:
    return frozenset(name + star for name in names.split() for star in ("", "*"))


DISPLAYS = _starred(
    "equation align alignat xalignat xxalignat flalign gather multline eqnarray displaymath dmath IEEEeqnarray empheq"
)
TABULARS = _starred("tabular tabularx tabulary longtable supertabular")
LISTS = _starred("itemize enumerate description list trivlist compactenum compactitem inparaenum tasks parts")
UNREAD = _starred("alltt comment tikzpicture picture pspicture thebibliography theindex asy sageblock sagesilent")
INNER = _starred("array aligned alignedat gathered split cases matrix pmatrix bmatrix vmatrix")
STANDARD_ENVIRONMENTS = DISPLAYS | TABULARS | LISTS | UNREAD | INNER | {"document", "math"}
# The arguments that an environment takes before its content. The last of a table's gives its columns.
ENVIRONMENT_ARGUMENTS = {
    **dict.fromkeys(_starred("alignat xalignat xxalignat multicols"), "m"),
    **dict.fromkeys(_starred("IEEEeqnarray empheq array tabular longtable supertabular alignedat"), "om"),
    **dict.fromkeys(_starred("figure table itemize enumerate description tcolorbox mdframed tasks"), "o"),
    **dict.fromkeys(("tabular*", "tabularx", "tabulary"), "mom"),
    **{"minipage": "ooom", "list": "mm", "wrapfigure": "omom", "subfigure": "om", "spacing": "m"},
}
HEADINGS = {
    **{r"\part": 1, r"\chapter": 1, r"\section": 2, r"\subsection": 3, r"\subsubsection": 4},
    **{r"\paragraph": 5, r"\subparagraph": 6},
}
CITATIONS = _commands("eqref ref cref Cref autoref vref")
TEXTS = _commands("text textrm textnormal textup textit textsl textsf texttt textbf textsc emph mbox hbox")
BOX = r"\layout@box"
FUNCTIONS = _commands(
    "sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan exp log ln lim limsup liminf max min det Re Im"
)
# A document may restyle these, but they keep their meaning.
FIXED = (
    frozenset(HEADINGS)
    | TEXTS
    | CITATIONS
    | _commands("[ ] \\ , ; ! begin end item label tag par caption footnote frac dfrac tfrac binom sqrt sum prod int")
    | _commands("left right le ge leq geq ne neq cdot times dots ldots cdots quad qquad infty to over operatorname")
) - {r"\part"}

# Commands that print nothing of a formula, by their arguments.
VANISHING = {
    "": "relax protect displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber notag strut "
    "mathstrut allowbreak nobreak centering raggedright raggedleft ignorespaces unskip xspace leavevmode null indent "
    "tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge normalfont upshape itshape bfseries "
    "scshape slshape rmfamily sffamily ttfamily mdseries selectfont boldmath unboldmath hline qedhere makeatletter "
    "makeatother long outer protected immediate endhead endfirsthead endfoot endlastfoot omit vfill vfil vline "
    "frontmatter mainmatter backmatter sloppy empty @empty / - @ m@th",
    "o": "pagebreak nopagebreak linebreak nolinebreak displaybreak allowdisplaybreaks toprule midrule bottomrule "
    "addlinespace footnotemark",
    "m": "phantom hphantom vphantom pagestyle thispagestyle pagenumbering hypersetup cline noalign markright nocite "
    "bibliography bibliographystyle graphicspath theoremstyle hyphenation typeout message usetikzlibrary tikzset "
    "geometry setstretch linespread multispan glossary",
    "sm": "vspace addvspace needspace Needspace enlargethispage pageref",
    "om": "index color pagecolor rowcolor cellcolor fancyhead fancyfoot fancyhf lhead rhead chead captionsetup "
    "cmidrule setlist",
    "soom": "includegraphics cite citep citet",
    "mm": "setlength addtolength settowidth settoheight settodepth addtocontents markboth fontsize numberwithin",
    "omm": "pdfbookmark",
    "mom": "newcolumntype",
    "mmm": "addcontentsline definecolor",
    "mmmm": "DeclareMathSymbol DeclareMathSizes",
}
# Commands that print their last argument, by all their arguments.
WRAPPERS = {
    "m": "mathrlap mathllap mathclap lefteqn mathrel mathbin mathord mathopen mathclose mathpunct mathinner shoveleft "
    "shoveright MakeUppercase MakeLowercase uppercase lowercase AtBeginDocument AtEndOfPackage vcenter cramped",
    "om": "smash hyperref tcboxmath tcbhighmath bbox smashoperator",
    "mm": "hyperlink hypertarget class cssId style",
    "omm": "textcolor",
    "omomom": "multirow",
}
# The same, where that argument is text.
BOXES = {
    "m": "rlap llap clap fbox centerline vbox vtop",
    "oom": "makebox framebox",
    "om": "shortstack makecell",
    "omm": "colorbox rotatebox",
    "mom": "scalebox",
    "moom": "raisebox",
    "smmm": "resizebox",
    "ooomm": "parbox",
}
# A length or a number follows each of these.
SKIPS = _commands("hskip kern mskip mkern")
REGISTERS = _commands(
    "vskip openup raise lower penalty hangindent hangafter parindent parskip spaceskip baselineskip lineskip "
    "arraycolsep "
    "tabcolsep jot abovedisplayskip belowdisplayskip abovedisplayshortskip belowdisplayshortskip itemsep looseness "
    "leftskip rightskip postdisplaypenalty predisplaypenalty medmuskip thickmuskip thinmuskip fboxsep extrarowheight"
)
_UNIT = r"(?:true ?)?(?:p[tc]|e[mx]|[cm]m|in|mu|[bs]p|fil+)|\\(?i:[a-z]*(?:width|skip|sep|indent|height|len|@))\b"
_LENGTH = rf" *[-+]? *(?:[\d.]+(?: *(?:{_UNIT}))?|\\[A-Za-z@]+)"
GLUE = re.compile(rf" *=?{_LENGTH}(?: *plus{_LENGTH})?(?: *minus{_LENGTH})?")
SYMBOLS = {
    **{r"\textdegree": "°", r"\textperiodcentered": "·", r"\S": "§", r"\dots": "…", r"\ldots": "…", r"\pounds": "£"},
    **{r"\&": "&", r"\%": "%", r"\$": "$", r"\#": "#", r"\_": "_", r"\qed": "∎", r"\textemdash": "—", "~": " "},
    **{r"\ae": "æ", r"\oe": "œ", r"\ss": "ß", r"\textminus": "-", r"\texttimes": "×", r"\{": "(", r"\}": ")"},
    **dict.fromkeys(_commands(", ; : enspace thinspace space") | {"\\ "}, " "),
}

PACKAGES = r"""
\let\bgroup={ \let\egroup=} \let\@xp\expandafter \let\cr\\ \let\tabularnewline\\
\def\@gobble#1{} \def\@gobbletwo#1#2{} \def\@firstofone#1{#1} \def\@firstoftwo#1#2{#1} \def\@secondoftwo#1#2{#2}
\def\@namedef#1{\expandafter\def\csname#1\endcsname} \def\@nameuse#1{\csname#1\endcsname}
\def\mathchoice#1#2#3#4{#1} \def\texorpdfstring#1#2{#1} \def\IfFileExists#1#2#3{#2} \def\mathpalette#1#2{#1\relax{#2}}
\newcommand\nicefrac[3][]{\frac{#2}{#3}} \newcommand\sfrac[3][]{\frac{#2}{#3}} \def\coloneqq{:=} \def\eqqcolon{=:}
\def\eqalign#1{\begin{aligned}#1\end{aligned}} \def\displaylines#1{#1} \def\eqalignno#1{#1} \let\crcr\\
\def\splitfrac#1#2{#1 #2} \def\splitdfrac#1#2{#1 #2} \def\prescript#1#2#3{{}\@script^{#1}\@script_{#2}#3}
\newcommand\MoveEqLeft[1][]{} \def\Aboxed#1{#1} \def\@script#1#2{\ifblank{#2}{}{#1{#2}}}
\NewDocumentCommand\abs{som}{\left|#3\right|} \NewDocumentCommand\norm{som}{\left\|#3\right\|}
\def\@order#1{\IfValueT{#1}{^{#1}}}
\NewDocumentCommand\dd{og}{\mathrm{d}\@order{#1}\IfValueT{#2}{#2}}
\def\@derivative#1#2#3#4{\IfValueTF{#4}{\frac{#1\@order{#2}#3}{#1#4\@order{#2}}}{\frac{#1\@order{#2}}{#1#3\@order{#2}}}}
\NewDocumentCommand\dv{somg}{\@derivative d{#2}{#3}{#4}} \let\derivative\dv \let\odv\dv \let\od\dv \let\dod\dv
\NewDocumentCommand\pdv{somgg}{\IfValueTF{#5}{\frac{\partial^2#3}{\partial#4\partial#5}}{\@derivative\partial{#2}{#3}{#4}}}
\NewDocumentCommand\pd{omg}{\@derivative\partial{#1}{#2}{#3}} \let\dpd\pd \let\tpd\pd \let\tod\dv \def\dif{\mathrm{d}}
\def\pqty#1{\left(#1\right)} \def\bqty#1{\left[#1\right]} \def\qq#1{\quad\text{#1}\quad} \def\order#1{O(#1)}
\NewDocumentCommand\eval{sog}{\IfValueT{#3}{\left.#3\right|}}
\NewDocumentCommand\SI{omm}{\num{#2}\ensuremath{\,\text{ #3}}} \newcommand\si[2][]{\text{ #2}}
\newcommand\unit[2][]{\ensuremath{#1\,\text{ #2}}} \newcommand\unitfrac[3][]{\unit[#1]{#2/#3}}
\NewDocumentCommand\qty{gg}{\IfValueTF{#2}{\SI{#1}{#2}}{\IfValueT{#1}{\left\{#1\right\}}}}
\newcommand\ang[2][]{\ensuremath{#2^\circ}}
"""
# These names often mean something else, so they are defined only where their package is named.
NAMED_PACKAGES = {
    "commath": r"""
\newcommand\del[2][]{\left(#2\right)} \newcommand\sbr[2][]{\left[#2\right]} \newcommand\cbr[2][]{\left\{#2\right\}}
""",
    "actuarialsymbol": r"""
\NewDocumentCommand\actsymb{O{}O{}mmO{}}{\ifblank{#1#2}{}{{}}\@script_{#1}\@script^{#2}#3_{#4}\@script^{#5}}
\def\angl#1{\overline{#1}|} \def\angln{\angl n} \def\endow#1#2{#1:\angl{#2}}
\def\lx{\actsymb\ell} \NewDocumentCommand\px{O{}m}{\actsymb[#1]p{#2}} \NewDocumentCommand\qx{O{}m}{\actsymb[#1]q{#2}}
\NewDocumentCommand\Ex{O{}m}{\actsymb[#1]E{#2}} \def\eringx{\actsymb{\mathring{e}}}
\NewDocumentCommand\Ax{sO{}m}{\actsymb[#2]{\IfBooleanTF{#1}{\bar{A}}{A}}{#3}}
\NewDocumentCommand\ax{ssO{}m}{\actsymb[#3]{\IfBooleanTF{#2}{\ddot{a}}{\IfBooleanTF{#1}{\bar{a}}{a}}}{#4}}
""",
}
