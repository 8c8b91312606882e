"""A picture in Graphviz's language, which has no wavy lines: those are bold, in two colours."""

from feyncount._display.cells import printable
from feyncount._output.drawing.picture import Picture

_STYLES = {
    "plain": "",
    "wavy": ", style=bold",
    "curly": ", style=bold",
    "dashed": ", style=dashed",
    "dotted": ", style=dotted",
    "double": ', color="black:invis:black"',
}
_COLOURS = {"wavy": ", color=royalblue", "curly": ", color=firebrick"}


def _quoted(text: str) -> str:
    plain = printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{plain}"'


def dot(picture: Picture, colour: bool) -> str:
    """One `digraph`, with the incoming legs on the left."""
    lines = ["rankdir=LR;", "node [shape=point];"]
    if picture.caption:
        lines.append(f"label={_quoted(picture.caption)};")
    for rank, ends in (("min", picture.incoming), ("max", picture.outgoing)):
        if ends:
            lines.append(f"{{rank={rank}; {' '.join(f'{end} [style=invis];' for end in ends)}}}")
    lines += [f'{n} [shape=plain, label="&otimes;"];' for n in sorted(picture.crosses)]
    for start, end, style, arrow, label, tag, momentum, direction in picture.strokes:
        text, look = f"{label} ({tag})".strip() if tag else label, _STYLES[style]
        look += _COLOURS.get(style, "") if colour else ""
        if momentum:  # it goes along the line's arrow, or along an open one of its own
            text = f"{text} {f'-({momentum})' if direction < 0 and arrow else momentum}".strip()
            start, end = (end, start) if direction < 0 and not arrow else (start, end)
        look += "" if arrow else ", arrowhead=vee" if momentum and direction else ", dir=none"
        lines.append(f"{start} -> {end} [label={_quoted(text)}{look}];")
    return "digraph {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"
