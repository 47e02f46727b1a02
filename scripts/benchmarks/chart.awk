# Draws the report's table "ext4 through --fs" as bars. Each job has its own scale.
BEGIN { FS = " *[|] *" }
/^[|] ext4 through/ { subjects = split($0, name) - 1; inside = 1; y = 40; next }
!/^[|]/ { inside = 0 }
inside && !/^[|]-/ {
  most = 0
  for (i = 3; i <= subjects; i++) if ($i + 0 > most) most = $i + 0
  body = body sprintf("<text x='10' y='%d' font-weight='bold'>%s</text>\n", y + 11, $2)
  for (i = 3; i <= subjects; i++) {
    if (name[i] == "released") continue
    width = 400 * $i / most
    body = body sprintf("<text x='245' y='%d' text-anchor='end'>%s</text>", y + 11, name[i])
    body = body sprintf("<rect x='250' y='%d' width='%d' height='13' fill='%s'/>", y, width, i == 3 ? "#0077bb" : "#bbb")
    body = body sprintf("<text x='%d' y='%d'>%.0f</text>\n", 255 + width, y + 11, $i)
    y += 16
  }
  y += 12
}
END {
  printf "<svg xmlns='http://www.w3.org/2000/svg' width='700' height='%d' font-family='sans-serif' font-size='12'>\n", y
  print "<rect width='100%' height='100%' fill='white'/>"
  print "<text x='10' y='20' font-size='14'>MiB/s of ext4 through --fs. bare is a loop device with no FUSE and no cipher.</text>"
  print body "</svg>"
}
