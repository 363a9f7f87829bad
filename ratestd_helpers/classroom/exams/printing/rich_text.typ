// Draws the trees that rich_text.py makes. A string is only ever shown, and never evaluated.

#let formula(node) = {
  if type(node) == str { return text(node) }
  let parts = node.children.map(formula)
  let whole = parts.join()
  let part(n) = parts.at(n, default: [])
  let tag = node.tag
  if tag in ("mi", "mo") and node.children.len() == 1 {
    let sign = node.children.first()
    // As a symbol, a letter is in italics and an operator has its spaces.
    if type(sign) == str and sign.clusters().len() == 1 { [#symbol(sign)] } else { whole }
  } else if tag == "mfrac" { math.frac(part(0), part(1)) }
  else if tag == "msqrt" { math.sqrt([#whole]) }
  else if tag == "mroot" { math.root(part(1), part(0)) }
  else if tag in ("msup", "mover") { math.attach(part(0), t: part(1)) }
  else if tag in ("msub", "munder") { math.attach(part(0), b: part(1)) }
  else if tag in ("msubsup", "munderover") { math.attach(part(0), b: part(1), t: part(2)) }
  else if tag == "mspace" { h(0.3em) }
  else if tag == "mrow" { math.lr([#whole]) }
  else { [#whole] }
}

// Shrinks what cannot be broken into lines, if it is wider than the page.
#let fitted(body) = layout(room => {
  let width = measure(body).width
  if width <= room.width { body } else {
    scale(room.width / width * 100%, reflow: true, box(width: width, body))
  }
})

#let inside(node, tags) = {
  if type(node) == str { () }
  else if node.tag in tags { (node,) }
  else { node.children.map(each => inside(each, tags)).flatten() }
}

#let rich(nodes) = for node in nodes {
  if type(node) == str { node; continue }
  let tag = node.tag
  let body = if tag not in ("math", "table", "ul", "ol") { [#rich(node.children)] }
  let items = if tag in ("ul", "ol") { inside(node, ("li",)).map(each => [#rich(each.children)]) }
  if tag == "p" { parbreak(); body; parbreak() }
  else if tag in ("strong", "b") { strong(body) }
  else if tag in ("em", "i") { emph(body) }
  else if tag in ("h1", "h2", "h3", "h4", "h5", "h6") {
    let size = if tag in ("h1", "h2") { 1.2em } else { 1em }
    block(sticky: true, above: 1.6em, text(size, weight: "bold", body))
  }
  else if tag == "ul" { list(..items) }
  else if tag == "ol" { enum(start: node.start, ..items) }
  else if tag == "blockquote" { pad(left: 1.5em, body) }
  else if tag == "code" { text(font: "DejaVu Sans Mono", body) }
  else if tag in ("pre", "div") { block(width: 100%, body) }
  else if tag == "br" { linebreak() }
  else if tag == "sup" { super(body) }
  else if tag == "sub" { sub(body) }
  else if tag in ("del", "s") { strike(body) }
  else if tag == "img" { if node.file == "" { node.alt } else { box(image(node.file)) } }
  else if tag == "math" {
    let drawn = text(1.15em, math.equation(block: node.block, formula(node)))
    if node.block { align(center, fitted(drawn)) } else { drawn }
  }
  else if tag == "table" {
    let rows = inside(node, ("tr",)).map(row => inside(row, ("td", "th")))
    let count = calc.max(1, ..rows.map(array.len))
    let cell(each) = if each.tag == "th" { strong[#rich(each.children)] } else { [#rich(each.children)] }
    let cells = rows.map(row => row.map(cell) + ([],) * (count - row.len()))
    table(columns: count, stroke: 0.4pt, ..cells.flatten())
  }
  else { body }
}
