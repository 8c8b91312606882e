"""A picture in Graphviz's language, which has no wavy lines: those are bold, in two colours."""

from feyncount._display.cells import printable
from feyncount._output.drawing.picture import Picture

_STYLES = {
    "plain": "",
    "wavy": ", style=bold, color=royalblue",
    "curly": ", style=bold, color=firebrick",
    "dashed": ", style=dashed",
    "dotted": ", style=dotted",
    "double": ', color="black:invis:black"',
}


def _quoted(text: str) -> str:
    plain = printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{plain}"'


def dot(picture: Picture) -> str:
    """One `digraph`, with the incoming legs on the left."""
    lines = ["rankdir=LR;", "node [shape=point];"]
    if picture.caption:
        lines.append(f"label={_quoted(picture.caption)};")
    for rank, ends in (("min", picture.incoming), ("max", picture.outgoing)):
        if ends:
            lines.append(f"{{rank={rank}; {' '.join(f'{end} [style=invis];' for end in ends)}}}")
    lines += [f'{n} [shape=plain, label="&otimes;"];' for n in sorted(picture.crosses)]
    for start, end, style, arrow, label, tag in picture.strokes:
        text = _quoted(f"{label} ({tag})".strip() if tag else label)
        lines.append(
            f"{start} -> {end} [label={text}{_STYLES[style]}{'' if arrow else ', dir=none'}];"
        )
    return "digraph {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"
