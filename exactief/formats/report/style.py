"""The page's style sheet. Whatever has a colour also has a mark, a dash pattern or a number."""

STYLE = """
:root {
  --paper: #fff; --ink: #1a2230; --soft: #566173; --rule: #dde2e9; --wash: #f4f6f9;
  --blue: #1f5fa8; --good: #17663f; --good-wash: #ecf6f0; --bad: #a8321c; --bad-wash: #fcece7;
  --open: #7a5200; --open-wash: #fdf4dc;
  -webkit-text-size-adjust: 100%; -webkit-print-color-adjust: exact; print-color-adjust: exact;
}
* { box-sizing: border-box; }
body {
  margin: 0 auto; padding: clamp(1rem, 4vw, 3rem); max-width: 70rem;
  background: var(--paper); color: var(--ink); overflow-wrap: anywhere;
  font: 1rem/1.5 system-ui, -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif;
}
h1 { margin: .8rem 0 1rem; max-width: 52rem; font-size: clamp(1.4rem, 3.4vw, 2.1rem);
  line-height: 1.2; letter-spacing: -.015em; }
h1.long { font-size: clamp(1.2rem, 2.8vw, 1.65rem); line-height: 1.25; }
h2 { margin: 0 0 .5rem; font-size: 1.15rem; line-height: 1.3; }
p { margin: .4rem 0; max-width: 48rem; }
ul { margin: 0; padding-left: 1.2rem; }
code { padding: .1em .3em; border-radius: 4px; background: var(--wash); font-size: .88em; }
.kicker, .note, footer { color: var(--soft); font-size: .875rem; }
.note { margin: 0 0 .7rem; }
.badge { display: inline-block; margin-right: .5rem; padding: .1rem .7rem; border: 1px solid;
  border-radius: 1rem; font-weight: 600; }
.badge.yes { color: var(--good); background: var(--good-wash); }
.badge.no { color: var(--bad); background: var(--bad-wash); }
.badge.open { color: var(--open); background: var(--open-wash); }
header section { margin-top: 1.2rem; padding: .9rem 1.1rem; border-radius: 8px; }
header h2 { margin-bottom: .3rem; font-size: .9rem; }
.proved { background: var(--wash); border: 1px solid var(--rule); }
.proved li { padding-left: .4rem; list-style-type: "✓"; }
.proved li::marker { color: var(--good); }
.remarks { border: 1px dashed var(--soft); }
.remarks ul { padding: 0; list-style: none; }
.remarks .note { margin: .3rem 0 0; }
main { margin: 2.4rem 0; }
main, .pair { display: flex; flex-wrap: wrap; gap: 2.4rem 3rem; }
.pair { flex: 2 1 auto; min-width: 0; }
main section { flex: 1 1 max(16rem, var(--width) * .55rem); min-width: 0; }
footer { padding-top: .8rem; border-top: 1px solid var(--rule); }

.scroll { max-width: 100%; overflow: auto; }
.scroll + p { margin: .6rem 0 0; }
main section > p:not(.note) { margin-bottom: 0; font-size: .92rem; }
main section > p + p:not(.note) { margin-top: 0; }
.tall { width: fit-content; max-height: 32rem; border-bottom: 1px solid var(--soft); }
table { border-collapse: separate; border-spacing: 0; font-size: .92rem;
  font-variant-numeric: tabular-nums; overflow-wrap: break-word; }
th, td { max-width: 16rem; padding: .35rem .8rem; border-bottom: 1px solid var(--rule);
  text-align: left; vertical-align: top; unicode-bidi: isolate; }
th { background: var(--paper); font-weight: 600; }
th:first-child, td:first-child { padding-left: 0; }
thead th { position: sticky; top: 0; z-index: 1; border-color: var(--soft);
  vertical-align: bottom; }
tbody th { position: sticky; left: 0; max-width: min(12rem, 34vw); }
.corner { left: 0; z-index: 2; color: var(--soft); font-weight: 400; }
.number { text-align: right; }
td.number, .share { white-space: nowrap; }
.share { min-width: 6rem; }
.bar { display: block; min-width: 1px; margin-top: 2px; border-top: 4px solid var(--blue); }
summary { cursor: pointer; }
.exact { margin-top: .6rem; color: var(--soft); font-size: .875rem; }
.exact ol { max-height: 20rem; padding-left: 3.5em; overflow: auto; font: .75rem/1.5 monospace; }

.matrix { font-size: .86rem; }
.matrix th, .matrix td { padding: .45rem .4rem; border: solid var(--paper);
  border-width: 0 2px 2px 0; text-align: center; vertical-align: middle; }
.matrix td { min-width: 3.6rem; background: var(--wash); white-space: nowrap; }
.matrix tbody th { padding: 0 .7rem 0 0; text-align: left; }
.matrix .shade0, .matrix .content, .matrix .struck { color: var(--soft); }
.matrix .shade1 { background: #e3eefa; }
.matrix .shade2 { background: #c9dff5; }
.matrix .shade3 { background: #a6caee; }
.matrix .shade4 { background: #7db0e3; }
.matrix .shade5 { background: #3273bb; color: #fff; }
.matrix .shade6 { background: #194c8a; color: #fff; }
.matrix .self, .matrix .struck { background: none; }
.matrix .corner { position: sticky; top: 0; min-width: 0; background: var(--paper); }
.matrix .struck { text-decoration: line-through; }
.matrix .level, .matrix .own { background: #e3eefa; }
td.level, td.envy, td.own { font-weight: 600; }
.envy, .matrix .envy { color: var(--bad); }
td.envy, .matrix .envy { background: var(--bad-wash); }
.steps { margin: 0; padding-left: 2em; }
.steps .scroll { margin: .6rem 0 1rem; }

.beside { display: flex; flex-wrap: wrap; gap: 1.2rem 3rem; align-items: center; }
figure { flex: 0 1 20rem; margin: 0; }
figure.many { flex-basis: 32rem; }
figure > svg { display: block; width: 100%; }
figcaption { display: flex; flex-wrap: wrap; gap: 0 1.1rem; justify-content: center;
  color: var(--soft); font-size: .82rem; }
figcaption svg { width: 2.2rem; vertical-align: middle; }
path { fill: none; stroke: currentColor; stroke-width: 1.6; }
polygon { fill: currentColor; }
g.envy path { stroke-width: 3.2; }
g.level { color: var(--blue); }
g.content { color: #8792a3; stroke-dasharray: 2 4; }
.many > svg g { opacity: .75; }
.many > svg .envy path { stroke-width: 2.2; }
.many > svg .level path { stroke-width: 1; }
circle { fill: var(--paper); stroke: var(--ink); stroke-width: 1.5; }
circle.dot { fill: var(--ink); }
text { fill: var(--ink); font-size: 14px; font-weight: 600; text-anchor: middle;
  dominant-baseline: central; }
.weight { font-size: 13px; font-weight: 400; stroke: var(--paper); stroke-width: 7;
  stroke-linejoin: round; paint-order: stroke; }

.cards { display: flex; flex-wrap: wrap; gap: 1rem; }
.cards details { flex: 0 1 auto; min-width: min(20rem, 100%); max-width: 100%;
  padding: .7rem 1rem; border: 1px solid var(--rule); border-radius: 8px; }
.folded details { padding: .45rem 0; border-top: 1px solid var(--rule); }
summary em { color: var(--soft); font-size: .85rem; font-style: normal; }
summary b { margin-right: .4rem; unicode-bidi: isolate; }
.outlook { margin: .4rem 0; }
.cards .outlook { width: 100%; }
.outlook td { min-width: 6rem; }
.outlook tr:last-child > * { border: 0; }
.outlook thead tr:last-child > th { border-bottom: 1px solid var(--soft); }
.outlook tbody th { font-weight: 400; }
.outlook i { padding: 0 .4em; border: 1px solid; border-radius: .6em; font-size: .75em;
  font-style: normal; white-space: nowrap; }
.level i { color: var(--blue); }
.outlook .own { background: var(--wash); }
small { display: block; color: var(--soft); font-size: .82em; font-weight: 400; line-height: 1.3; }
small span { display: block; }

@media screen and (max-width: 36rem) {
  .listing { width: max-content; }
  .listing th, .listing td { max-width: 11rem; padding-right: .4rem; }
  .proved li { margin-top: .3rem; font-size: .92rem; }
}
@page { margin: 15mm; }
@media print {
  html { font-size: 10pt; }
  body { max-width: none; padding: 0; }
  main { display: block; }
  .pair { gap: 0 2rem; }
  .pair section { flex-basis: auto; }
  main section { margin-bottom: 1.8rem; }
  .scroll { max-height: none; overflow: visible; border: 0; }
  table, .matrix { font-size: min(9pt, 270mm / var(--width)); overflow-wrap: anywhere; }
  th, td, .matrix th, .matrix td { padding: .25em .4em; }
  td.number, .share { white-space: normal; }
  thead th, tbody th { position: static; }
  .outlook td, .share { min-width: 0; }
  .matrix td { min-width: 3em; }
  h2, h2 + .note, summary { break-after: avoid; }
  tr, .note, .whole, figure, details, header section, .matrix { break-inside: avoid; }
  figure.many { flex-basis: 24rem; }
  summary { list-style: none; }
  .folded small span { display: inline; }
  .folded small span + span::before { content: "· "; }
  .folded details::details-content { content-visibility: visible; }
  .hint, .exact:not([open]) { display: none; }
  .exact ol { max-height: none; }
}
"""
