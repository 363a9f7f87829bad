// The question papers, from the data of questions.py. All is in black, for a photocopier.
#import "rich_text.typ": fitted, rich

#let data = json("data.json")
#set document(title: data.title, date: none)
#set text(font: "DejaVu Sans", ligatures: false, hyphenate: false)
#show heading: none // a heading only gives each paper its bookmark

#let rule = 0.6pt
#let blank(width) = box(width: width, height: 1.8em, stroke: (bottom: rule))

#let figures(part, stays) = block(sticky: stays, breakable: part.rows.len() > 20, above: 1.2em, below: 1.2em, {
  if part.title != "" { block(sticky: true, below: 0.6em, strong(part.title)) }
  let cells(row, shown) = row.map(((words, span)) => table.cell(
    colspan: span,
    ..if span > 1 { (align: center + bottom) },
    shown(words),
  ))
  let first-total = part.head.len() + part.rows.len() - part.totals
  table(
    columns: part.columns,
    inset: (x: 0.5em, y: 0.4em),
    align: (x, _) => bottom + if x == 0 { left } else { right },
    stroke: (_, y) => (
      rest: 0.3pt,
      top: if y == part.head.len() or y == first-total { 1pt } else { 0.3pt },
    ),
    table.header(..part.head.map(row => cells(row, text)).flatten()),
    ..part.rows.map(row => cells(row, text)).flatten(),
  )
})

#let opening(part) = {
  block(below: 0.8em, sticky: true)[*#part.label* #h(1fr) #part.points]
  rich(part.text)
}

#let sums(boxes, is-large) = grid(
  columns: if is-large { (1fr, 7em, 1fr) } else { (1fr, 13em, 13em) },
  column-gutter: 0.6em,
  row-gutter: 0.4em,
  align: (right + horizon, horizon, horizon),
  ..for each in boxes {
    (each.label, rect(width: 100%, height: if is-large { 1.7em } else { 2.3em }, stroke: 1pt), each.unit)
  }
)

// Many boxes go in two columns, so that they share a page with their table.
#let narrow-sums(boxes) = grid(
  columns: (1fr, 10em),
  column-gutter: 0.6em,
  row-gutter: 0.4em,
  align: (right + horizon, horizon),
  ..for each in boxes {
    ([#each.label \ #text(0.9em, each.unit)], rect(width: 100%, height: 2.4em, stroke: 1pt))
  }
)

#let ticks(group) = {
  block(below: 0.7em, emph(group.told))
  grid(
    columns: (1.8em, 1fr),
    row-gutter: 0.6em,
    ..for each in group.options {
      (rect(width: 1.1em, height: 1.1em, stroke: 0.8pt), pad(top: 0.15em, rich(each)))
    }
  )
}

#let answer-groups(part, is-large) = {
  let titled(group, body) = block(width: 100%, {
    if group.heading != "" { block(sticky: true, below: 0.6em, strong(group.heading)) }
    body
  })
  let beside(..halves) = grid(columns: (1fr, 1fr), gutter: 1em, ..halves)
  let is-long(group) = not is-large and group.at("sums", default: ()).len() > 4
  if part.groups.len() == 2 and part.groups.all(is-long) {
    return beside(..part.groups.map(group => titled(group, narrow-sums(group.sums))))
  }
  for group in part.groups {
    titled(group, if is-long(group) {
      beside(..group.sums.chunks(calc.ceil(group.sums.len() / 2)).map(narrow-sums))
    } else if "sums" in group { sums(group.sums, is-large) } else { ticks(group) })
  }
}

#let working(height) = rect(width: 100%, height: height, stroke: (thickness: 0.4pt, dash: "dashed"))[
  #text(0.85em)[Room for working]
]

// What is asked stays on one page with its boxes, unless no page could hold it.
#let whole(body, room) = block(above: 1.8em, context {
  block(breakable: measure(body, width: room.width).height > room.height, body)
})

#let question(part, is-large, room) = {
  let lines = if part.lines > 0 { working(part.lines * if is-large { 9mm } else { 7mm }) }
  let count = part.groups.map(group => group.at("sums", default: ()).len()).sum()
  // In large print, a long question's working would push its boxes off the page.
  let is-apart = is-large and count > 4
  let body = { opening(part); if not is-apart { lines }; answer-groups(part, is-large) }
  if count > 8 or is-large { whole(body, room) } else { block(above: 1.8em, breakable: false, body) }
  if is-apart { lines }
}

#let writing(part, is-large) = block(above: 1.8em, breakable: false, {
  opening(part)
  let ruled = block(width: 100%, height: if is-large { 12mm } else { 8.5mm }, stroke: (bottom: 0.4pt))
  stack(..(ruled,) * if is-large { calc.min(part.lines, 12) } else { part.lines })
  align(right, text(9pt)[For the marker: #box(width: 14mm, height: 8mm, baseline: 2.5mm, stroke: rule) out of #part.most])
})

#let front(paper) = {
  block(text(1.5em, weight: "bold", data.title))
  if data.date != "" { block(data.date) }
  block(width: 100%, stroke: 1pt, inset: 0.8em, {
    if paper.login == "" [Name: #blank(1fr) \ Login: #blank(1fr)] else {
      fitted(text(1.2em, weight: "bold", paper.full-name))
      if not paper.is-legible { block[Write your name: #blank(1fr)] }
      block[Signature: #blank(1fr)]
    }
  })
  if data.note != "" { block(strong(data.note)) }
  list(
    if paper.login == "" [Write your name and login above, and at the top of every sheet.]
    else [Make sure that this paper has your own name, and all its pages.],
    [Answer every question. The paper has #data.points in all.],
    [Write each number in its box. You may write the whole calculation there instead. The room for working is not marked.],
    [To change an answer, cross it out and write the new one beside it. To take back a tick, fill in its box.],
    ..if paper.version.starts-with("retake-") and not data.is-resit {
      ([The version's name begins with “retake” even at a first sitting.],)
    },
    ..if data.has-cases { ([Some questions describe another, invented case, and have no need of the tables.],) },
  )
}

#let sheet = if data.size == "a4" { (width: 210mm, height: 297mm) } else { (width: 8.5in, height: 11in) }

#for (number, paper) in data.papers.enumerate() {
  let is-large = paper.is-large
  let margin = (x: 18mm, top: if is-large { 32mm } else { 26mm }, bottom: 20mm)
  let room = (width: sheet.width - 2 * margin.x, height: sheet.height - margin.top - margin.bottom)
  let (first, last) = (label("first-" + str(number)), label("last-" + str(number)))
  let small = if is-large { 13pt } else { 9pt }
  set text(if is-large { 18pt } else { 10pt })
  set page(
    ..sheet,
    margin: margin,
    header: {
      set text(small)
      set block(spacing: 0.6em)
      if paper.login == "" { block[Name: #blank(1fr) Login: #blank(30%)] }
      else { block(fitted(strong(paper.name))) }
      let whose = if paper.login == "" { paper.name } else [Login: #paper.login]
      block(width: 100%, inset: (bottom: 0.5em), stroke: (bottom: rule), fitted[#whose #h(2em) Version: #paper.version])
    },
    // A paper has an even number of pages, so that the next begins on a fresh sheet.
    footer: context {
      let (start, end) = (locate(first).page(), locate(last).page())
      let count = end - start + 1
      set text(small)
      if here().page() > end { place(top, dy: -room.height - 6mm, working(room.height)) }
      [page #(here().page() - start + 1) of #(count + calc.rem(count, 2))]
      h(1fr)
      if here().page() < end [Turn over] else [End of the paper]
    },
  )
  [#heading(paper.name)#metadata(none)#first]
  front(paper)
  for (place, part) in paper.blocks.enumerate() {
    let next = paper.blocks.at(place + 1, default: (kind: "end")).kind
    if part.kind == "text" {
      // Text stays with the table or question that it leads to, and so does a table.
      block(width: 100%, above: 1.6em, sticky: next not in ("text", "end"), rich(part.text))
    } else if part.kind == "table" { figures(part, if is-large { next == "table" } else { next == "question" }) }
    else if part.kind == "figure" {
      image(part.file, width: if is-large { 100% } else { calc.min(part.width * 0.7pt, room.width) })
    } else if part.kind == "printout" {
      block(sticky: next == "question" and not is-large, pad(left: 1em, text(0.95em, font: "DejaVu Sans Mono", part.text)))
    } else if part.kind == "writing" { writing(part, is-large) }
    else { question(part, is-large, room) }
  }
  [#block(height: 0pt, spacing: 0pt)[#metadata(none)#last]]
  pagebreak(to: "odd", weak: true)
}
