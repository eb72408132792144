// How the PDF looks. Its words arrive as JSON strings, which typst never reads as markup.
#let data = json(bytes(sys.inputs.data))
#let (ink, muted, rule, accent, alarm) = ("#1F2933", "#52606D", "#DDE2E7", "#0072B2", "#B3261E").map(rgb)

#set document(title: data.title)
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, lang: "en", hyphenate: false)
#set par(leading: 0.55em, spacing: 0.9em)
#set page(
  paper: "a4",
  margin: (x: 47.5pt, top: 50pt, bottom: 54pt),
  header: align(center, text(fill: alarm, weight: "bold", data.alarm)),
  footer: context text(size: 8pt, fill: muted, {
    data.footer
    h(1fr)
    counter(page).display("1 / 1", both: true)
  }),
)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 1): set block(above: 1.5em, below: 0.7em)
#show heading.where(level: 2): set text(size: 11pt)

// A name without spaces may break anywhere, rather than run into the next column. Cut into
// boxes, one that runs from the right would come out backwards.
#let breakable(words, longest: 24) = {
  show regex("[^\\s\\p{Arabic}\\p{Hebrew}\\p{Syriac}\\p{Thaana}\u{2067}\u{2069}]{" + str(longest) + ",}"): word => word.text.clusters().map(box).join()
  words
}

#let data-table(item) = {
  // A unit such as (Gb/s) stays on one line.
  show regex("\([^()\s]{1,10}\)"): box
  let has-headers = item.headers.len() > 0
  let is-wide = item.widths.sum(default: 0) > 100
  set text(size: if is-wide { 8pt } else { 9pt }, number-width: "tabular")
  let cell(words) = breakable(words, longest: if is-wide { 14 } else { 24 })
  // A short table is not split over two pages.
  block(breakable: item.long, below: 1.2em, table(
    columns: if has-headers { item.widths.map(width => (width + 3) * 1fr) } else { (95pt, 1fr) },
    align: (column, row) => {
      let side = if item.numeric.at(column) { right } else { left }
      side + if has-headers and row == 0 { bottom } else { top }
    },
    inset: (column, _) => {
      let follows-number = column > 0 and item.numeric.at(column - 1) and not item.numeric.at(column)
      (left: if follows-number { 12pt } else { 4pt }, right: 4pt, y: 3.6pt)
    },
    stroke: (_, row) => (bottom: if has-headers and row == 0 { 0.7pt + ink } else { 0.4pt + rule }),
    ..if has-headers { (table.header(..item.headers.map(words => strong(cell(words)))),) },
    ..item.rows.flatten().map(cell),
  ))
}

// Shrinks rather than wraps, because a line break would change the command when it is pasted.
#let command(item) = block(
  width: 100%,
  fill: rgb("#F3F5F7"),
  inset: 8pt,
  breakable: false,
  layout(room => {
    let lines(size) = text(size: size, raw(item.text, block: true))
    let needed = measure(lines(10pt)).width
    lines(10pt * calc.min(1, 0.99 * room.width / needed))
  }),
)

#let draw = (
  subtitle: item => block(below: 1.4em, text(fill: muted, breakable(item.text))),
  warning: item => block(width: 100%, fill: alarm, inset: 8pt, spacing: 0.6em, {
    set text(fill: white)
    strong(item.subject + ". ")
    breakable(item.text)
  }),
  finding: item => block(spacing: 1.5em, grid(
    columns: (74pt, 1fr),
    column-gutter: 10pt,
    text(fill: accent, weight: "bold", item.subject), stack(spacing: 0.85em, ..item.lines.map(breakable)),
  )),
  heading: item => heading(level: 1, breakable(item.text)),
  subheading: item => heading(level: 2, item.text),
  lead: item => block(sticky: true, breakable(item.text)),
  assumption: item => block(sticky: true, text(size: 8.5pt, fill: muted, item.text)),
  paragraph: item => par(strong(item.subject) + breakable(item.text)),
  note: item => par(text(size: 8.5pt, fill: muted, item.text)),
  image: item => image(bytes(item.svg), format: "svg", width: 100%, alt: item.text),
  table: data-table,
  command: command,
  page-break: _ => pagebreak(weak: true),
)

#block(below: 0.8em, text(size: if data.title.clusters().len() > 55 { 14pt } else { 19pt }, weight: "bold", breakable(data.title)))
#if data.lack != "" { block(below: 1em, text(size: 8.5pt, fill: alarm, data.lack)) }
#for item in data.blocks { draw.at(item.kind)(item) }
