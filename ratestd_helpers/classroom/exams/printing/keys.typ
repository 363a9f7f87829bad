// The keys, from the data of answers.py. Each version begins a page.
#let data = json("data.json")
#set document(title: "Keys: " + data.title, date: none)
#set text(font: "DejaVu Sans", size: 10pt, ligatures: false, hyphenate: false)
#set page(paper: data.size, margin: (x: 14mm, top: 22mm, bottom: 16mm))
#set page(footer: text(8pt, context counter(page).display()))
#show heading: none // a heading only gives each key its bookmark

#text(1.5em, weight: "bold")[Keys: #data.title]

#data.date

*Keep these from the students.* A paper has #data.points. Its version is at the top of each of its pages, and at the top of its key.

- *Accept* gives what passes with the fewest decimals that will do, and with one more. Round a longer number to the second of those. A ratio may also be written times 100.
- A question's boxes share its points equally. A rate that is right on another base earns half.
- *Mistakes* gives the number that each usual mistake leads to.
- A mistake costs points once. A right step from the student's own earlier number earns its points.
- Where several options may be ticked, take the share of the right ones that are ticked, less the share of the wrong ones that are ticked. That is the share of the points, and it is never below 0.

#if data.keys.len() > 1 {
  set text(8pt)
  table(
    columns: (1fr, auto, auto),
    stroke: (x: none, y: 0.3pt),
    table.header[*Paper*][*Version*][*Page of its key*],
    ..for (number, key) in data.keys.enumerate() {
      (key.whose, key.version, context counter(page).at(label("key-" + str(number))).first())
    }
  )
  pagebreak(to: "odd", weak: true) // a key of two pages then has a sheet to itself
}

#let answer(each) = {
  if each.label != "" [#each.label: ]
  [*#each.answer* #each.unit]
  if each.accepted != "" [ \ _Accept_ #each.accepted]
  if each.working != "" [ \ #each.working]
  if each.mistakes != "" [ \ #text(0.9em)[_Mistakes:_ #each.mistakes]]
}

#set text(7.5pt)
#set par(leading: 0.45em, spacing: 0.8em)
#for (number, key) in data.keys.enumerate() {
  set page(columns: 2, header: text(9pt)[*#key.whose* \ Key to version #key.version])
  [#heading(if key.whose == "" { key.version } else { key.whose })#label("key-" + str(number))]
  for entry in key.entries {
    block(width: 100%, stroke: (top: 0.4pt), inset: (top: 0.4em), below: 0.5em, sticky: true)[*#entry.label* (#entry.points)]
    for each in entry.answers { block(breakable: false, answer(each)) }
    for each in entry.notes { block(each) }
  }
}
