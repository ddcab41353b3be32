"""An instance whose names mean something to HTML, TeX, spreadsheets, MPS, VIPR or a terminal."""

AGENTS = [
    "<img src=x onerror=alert(1)></td></svg><script>alert(1)</script>",
    '=HYPERLINK("x";"y"),\\input{x} $a_b^c$ 100% #1 &amp; ~',
    "[1cm]\nENDATA\nVER 9.9 \x1b[2J\u202e--",
]
ITEMS = ["-1+1", "@" + "W" * 300, "*'\"><b>é</b>"]
HOSTILE = {"agents": AGENTS, "items": ITEMS, "values": [[2, 4, 0], [0, 3, 3], [0, 3, 3]]}
