"""One small file of each format, all with the same two units."""

import io
import zipfile

FIRST, SECOND = "Él duerme.", "Ella come y bebe."
_XML = '<?xml version="1.0" encoding="utf-8"?>\n'

# The file's name and content, the side to ask for, and the first unit's id.
SAMPLES = {
    "usfm": ("mark.usfm", None, "MRK.1.1", r"""\id MRK a test
\h Marcos
\ip An introduction.
\c 1
\s1 A heading
\r (Mt 1:1)
\p
\v 1 \w Él|strong="G1"\w* duerme.\f + \fr 1:1 \ft A \+it note\+it*.\f*
\v 2 \x - \xo 1:2 \xt Jn 1:1\x*Ella \wj come\wj*
\s1 Another heading
\q1 y~bebe.\fig A cat|src="a.jpg"\fig* \rq Is 1:1\rq*
"""),
    "usx": ("mark.usx", None, "MRK.1.1", _XML + """<usx version="3.0">
<book code="MRK" style="id">a test</book><chapter number="1" style="c"/>
<para style="p"><verse number="1" style="v"/><char style="w">Él</char> duerme.<note style="f">A
note</note> <verse number="2" style="v"/>Ella come</para><para style="s1">A heading</para>
<para style="q1">y bebe.<verse eid="MRK 1:2"/></para></usx>
"""),
    "osis": ("bible.xml", None, "MRK.1.1", _XML + """<osis xmlns="urn:o"><osisText>
<header><work><title>A title</title></work></header><div type="book" osisID="Mark">
<verse osisID="Mark.1.1"><w>Él</w><w>duerme</w>.<note>A note</note></verse>
<verse osisID="Mark.1.2" sID="a"/><l>Ella come</l><title>A heading</title><l>y bebe.</l>
<verse eID="a"/>A colophon</div></osisText></osis>
"""),
    "ces": ("bible.xml", None, "MRK.1.1", _XML + """<cesDoc><text><body>
<seg id="b.MAR.1.1" type="verse">Él duerme.<note>A note</note></seg>
<seg id="b.MAR.1.2" type="verse">Ella come
  y bebe.</seg></body></text></cesDoc>
"""),
    "zefania": ("bible.xml", None, "MRK.1.1", _XML + """<XMLBIBLE><BIBLEBOOK bnumber="41">
<CHAPTER cnumber="1"><CAPTION>A heading</CAPTION>
<VERS vnumber="1">Él <STYLE>duerme</STYLE>.<DIV><NOTE>A note</NOTE></DIV></VERS>
<VERS vnumber="2">Ella come<BR art="x-nl"/>y bebe.</VERS></CHAPTER></BIBLEBOOK></XMLBIBLE>
"""),
    "verses": ("mark.txt", None, "MRK.1.1",
               f"El Evangelio\n\nMark 1:1 {FIRST}\nMark 1:2 {SECOND}\n"),
    "ids": ("mark.tsv", None, "MAR.1.1", f"El Evangelio\nMAR.1.1\t{FIRST}\n\nMAR.1.2\t{SECOND}\n"),
    "tmx": ("memory.tmx", "es", "a", _XML + """<!DOCTYPE tmx SYSTEM "tmx14.dtd"><tmx><body>
<tu tuid="a"><tuv xml:lang="en"><seg>He sleeps.</seg></tuv>
<tuv xml:lang="es-MX"><seg>Él <bpt i="1">&lt;b></bpt>duerme<ept i="1">&lt;/b></ept>.</seg></tuv>
</tu>
<tu><tuv xml:lang="en"><seg>Alone.</seg></tuv></tu>
<tu tuid="a"><note>A note</note>
<tuv xml:lang="ES-mx"><seg>Ella come<ph>br</ph>y bebe.</seg></tuv></tu>
</body></tmx>
"""),
    "xliff1": ("app.xlf", "es", "a", _XML + """<xliff version="1.2">
<file source-language="en" target-language="es"><body>
<trans-unit id="a"><source>He sleeps.</source><target><g id="1">Él</g> duerme.</target>
<alt-trans><target>Otro.</target></alt-trans></trans-unit>
<trans-unit id="b"><source>Not yet.</source><target state="new"/></trans-unit>
<group><trans-unit id="c"><source>She eats.</source><target>Ella come y bebe.</target></trans-unit>
</group></body></file></xliff>
"""),
    "xliff2": ("app.xlf", "target", "a", _XML + """<xliff version="2.0" srcLang="en" trgLang="es">
<file><unit id="a"><segment><source>He sleeps.</source><target>Él duerme.</target></segment></unit>
<unit id="b"><segment><source>She eats</source><target>Ella <pc id="1">come</pc></target></segment>
<segment><source>and drinks.</source><target>y bebe.</target></segment></unit></file></xliff>
"""),
    "csv": ("sheet.csv", "spanish", "7", f"""Notes, second week

No.,English,Spanish,Comment
7,"Yes, he sleeps.",{FIRST},
,,,
8,She eats and drinks.,"Ella come
y bebe.",ask again
9,Alone.,,
"""),
    "verse columns": ("bible.csv", None, "MRK.1.1", f"""book;chapter;verse;text
Mark;1;1;{FIRST}
Mark;1;2;{SECOND}
"""),
    "tsv": ("sheet.tsv", "2", "1", f"He sleeps.\t{FIRST}\nShe eats and drinks.\t{SECOND}\n"),
    "elan": ("story.eaf", None, "a1", _XML + """<ANNOTATION_DOCUMENT><TIME_ORDER>
<TIME_SLOT TIME_SLOT_ID="t1" TIME_VALUE="0"/><TIME_SLOT TIME_SLOT_ID="t2" TIME_VALUE="10"/>
<TIME_SLOT TIME_SLOT_ID="t3" TIME_VALUE="20"/></TIME_ORDER>
<TIER TIER_ID="one@B" LINGUISTIC_TYPE_REF="k1"><ANNOTATION>
<ALIGNABLE_ANNOTATION ANNOTATION_ID="a2" TIME_SLOT_REF1="t2" TIME_SLOT_REF2="t3">
<ANNOTATION_VALUE>Ella come y bebe.</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
<TIER TIER_ID="one@A" LINGUISTIC_TYPE_REF="k1"><ANNOTATION>
<ALIGNABLE_ANNOTATION ANNOTATION_ID="a1" TIME_SLOT_REF1="t1" TIME_SLOT_REF2="t2">
<ANNOTATION_VALUE>Él duerme.</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
<TIER TIER_ID="two@A" LINGUISTIC_TYPE_REF="k2" PARENT_REF="one@A">
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="w2" ANNOTATION_REF="a1" PREVIOUS_ANNOTATION="w1">
<ANNOTATION_VALUE>duerm-e</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="w1" ANNOTATION_REF="a1">
<ANNOTATION_VALUE>él</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION></TIER>
<TIER TIER_ID="three@A" LINGUISTIC_TYPE_REF="k3" PARENT_REF="two@A">
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="g1" ANNOTATION_REF="w1">
<ANNOTATION_VALUE>he</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="g2" ANNOTATION_REF="w2">
<ANNOTATION_VALUE>sleep-3SG</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION></TIER>
<TIER TIER_ID="four@A" LINGUISTIC_TYPE_REF="k3" PARENT_REF="one@A">
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="f1" ANNOTATION_REF="a1">
<ANNOTATION_VALUE>He sleeps.</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION></TIER>
<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="k1"/>
<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="k2" CONSTRAINTS="Symbolic_Subdivision"/>
<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="k3" CONSTRAINTS="Symbolic_Association"/>
</ANNOTATION_DOCUMENT>
"""),
    "gb4e": ("grammar.tex", None, "ex:a", r"""\section{Verbs} Some prose. % \gll not this
\begin{exe}\ex\label{ex:a}
\gll \textbf{\'El} duerme.\footnote{A {note}.}\\
% a comment
     he sleep-\textsc{3sg}\\
\glt `He sleeps.'
\ex \glll Ella come y bebe.\\ ella com-e y beb-e\\ she eat-{\sc 3sg} and drink-\Tsg{}\\
\trans `She eats and drinks.' \citep[3]{x}
\end{exe}
"""),
    "linguex": ("grammar.tex", None, "1", r"""\ex. \ag. \'{E}l duerme.\\
he sleep-3SG\\
`He sleeps.'
\bg. Ella come y bebe.\\ she eat-3SG and drink-3SG\\ `She eats and drinks.'

Some prose.
"""),
    "expex": ("grammar.tex", None, "a", r"""\pex<a> \begingl \glpreamble Spanish //
\gla Él duerme. // \glb he sleep-3SG // \glft `He sleeps.' // \endgl
\a \begingl[x=y] \gla {} @ Ella come y + bebe. //
\glb TOP= she eat-3SG and drink-3SG // \glft `She eats and drinks.' // \endgl \xe
"""),
    "examples": ("examples.csv", "text", "1", f"""text,gloss,translation
{FIRST},he sleep-3SG,He sleeps.
{SECOND},she eat-3SG and drink-3SG,She eats and drinks.
"""),
    "three-line": ("notes.txt", None, "1", f"""(1) Spanish (own notes)
{FIRST}
he sleep-3SG
PRON V
'Er schläft.'
'He sleeps.'

(2) {SECOND}
she eat-3SG and drink-3SG
'She eats and drinks.'
"""),
    "srt": ("film.srt", None, "1", f"""1
00:00:01,000 --> 00:00:02,000
{{\\an8}}<i>{FIRST}</i>

2
00:00:03,000 --> 00:00:04,000 X1:1
- Ella come

3
00:00:04,100 --> 00:00:05,000
y <font color="red">bebe.</font>
[music]
"""),
    "vtt": ("film.vtt", None, "1", f"""WEBVTT a title
Kind: captions

NOTE a remark

first
00:01.000 --> 00:02.000 align:start
<v Ana>{FIRST}</v>

00:03.000 --> 00:04.000
<v.loud Bo>Ella <00:03.500><c.x>come</c>
y&#32;bebe.
"""),
    "sbv": ("film.sbv", None, "1",
            f"0:00:01.000,0:00:02.000\n{FIRST}\n\n0:00:03.000,0:00:04.000\n{SECOND}\n"),
    "ass": ("film.ass", None, "1", r"""[Script Info]
Title: A film

[Events]
Format: Layer, Start, End, Style, Name, Text
Dialogue: 0,0:00:01.00,0:00:02.00,Default,Ana,{\i1}Él{\i0} duerme.
Comment: 0,0:00:01.00,0:00:02.00,Default,,A remark
Dialogue: 0,0:00:03.00,0:00:04.00,Default,Bo,Ella come\Ny bebe.
"""),
    "turns": ("talk.txt", None, "1", f"Ana:\t{FIRST}\nBo:\t{SECOND}\n"),
    "flex": ("story.flextext", None, "1", _XML + """<document><interlinear-text>
<item type="title">A story</item><phrases><phrase><item type="txt" lang="es">Él duerme.</item>
<words><word><item type="txt" lang="es">Él</item><item type="gls" lang="en">he</item></word></words>
<item type="gls" lang="en">He sleeps.</item><item type="note" lang="en">A note</item></phrase>
<phrase><item type="txt" lang="es">Ella come y bebe.</item></phrase>
</phrases></interlinear-text></document>
"""),
    "toolbox": ("texts.sfm", None, "t.1", f"""\\id story
\\ref t.1
\\tx {FIRST}
\\ge he sleep-3SG
\\ft He sleeps.

\\ref t.2
\\tx {SECOND}
\\ft She eats and drinks.
"""),
}  # fmt: skip


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def word_file(body, **parts):
    """A docx file round WordprocessingML whose elements have no prefix."""
    parts = {"document": f"<body>{body}</body>", **parts}
    members = {f"word/{k}.xml": f'{_XML}<{k} xmlns="urn:w">{v}</{k}>' for k, v in parts.items()}
    return zipped({"[Content_Types].xml": "<Types/>", **members})


def open_document_file(body, kind="text", **parts):
    content = f'{_XML}<document-content xmlns="urn:o"><body>{body}</body></document-content>'
    mimetype = f"application/vnd.oasis.opendocument.{kind}"
    return zipped({"mimetype": mimetype, "content.xml": content, **parts})


WORD_BODY = """<p><pPr><pStyle val="TOC1"/></pPr><r><t>Contents</t></r></p>
<p><pPr><tabs><tab pos="1"/></tabs></pPr><r><t>É</t></r><ins><r><t>l </t></r></ins>
<del><r><delText>no </delText></r></del><r><rPr><vanish/></rPr><t>hidden</t></r>
<r><instrText>HYPERLINK</instrText></r><hyperlink><r><t>duer</t><softHyphen/><t>me.</t></r>
</hyperlink><r><footnoteReference id="1"/></r></p>
<sdt><sdtContent><p><pPr><rPr><del id="2"/></rPr></pPr><r><t>Ella come </t></r></p></sdtContent>
</sdt><p><moveFrom><r><t>moved</t></r></moveFrom><r><rPr><vanish val="0"/></rPr><t>y bebe.</t></r>
</p>"""
OPEN_DOCUMENT_BODY = """<text><tracked-changes><changed-region><deletion><p>no</p></deletion>
</changed-region></tracked-changes><table-of-content><p>Contents</p></table-of-content>
<h>É<span>l</span><s c="2"/>duerme.<note><note-citation>1</note-citation><note-body><p>A note</p>
</note-body></note></h><list><list-item><p>Ella <annotation><creator>Bo</creator><p>Really?</p>
</annotation>come
y <ruby><ruby-base>bebe</ruby-base><ruby-text>reading</ruby-text></ruby>.</p></list-item></list>
</text>"""
