# Turns samples (table, row, subject, value) into Markdown tables of medians.
# After each peer's figure comes, in brackets, the first subject's divided by it.
BEGIN { FS = "\t" }

function remember(list, owner, name) {
  if (!((list, owner, name) in seen)) {
    seen[list, owner, name]
    names[list, owner, ++count[list, owner]] = name
  }
}

{
  remember("table", "", $1)
  remember("row", $1, $2)
  remember("subject", $1, $3)
  cell = $1 SUBSEP $2 SUBSEP $3
  for (i = ++size[cell]; i > 1 && sorted[cell, i - 1] > $4 + 0; i--) sorted[cell, i] = sorted[cell, i - 1]
  sorted[cell, i] = $4 + 0
}

function median(cell) {
  return (sorted[cell, int((size[cell] + 1) / 2)] + sorted[cell, int(size[cell] / 2) + 1]) / 2
}

function figure(value) {
  return sprintf(value >= 100 ? "%.0f" : value >= 10 ? "%.1f" : "%.2f", value)
}

function print_row(table, row,    s, cell, line, first) {
  line = "| " row " |"
  first = median(table SUBSEP row SUBSEP names["subject", table, 1])
  for (s = 1; s <= count["subject", table]; s++) {
    cell = table SUBSEP row SUBSEP names["subject", table, s]
    if (size[cell]) line = line " " figure(median(cell))
    if (s > 1 && median(cell)) line = line sprintf(" (%.2f)", first / median(cell))
    line = line " |"
  }
  print line
}

END {
  for (t = 1; t <= count["table", ""]; t++) {
    table = names["table", "", t]
    head = "| " table " |"
    rule = "|---|"
    for (s = 1; s <= count["subject", table]; s++) {
      head = head " " names["subject", table, s] " |"
      rule = rule "--:|"
    }
    print "\n" head "\n" rule
    for (r = 1; r <= count["row", table]; r++) print_row(table, names["row", table, r])
  }
}
