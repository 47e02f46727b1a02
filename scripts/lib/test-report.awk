# Reads Surefire's and Failsafe's XML reports. Prints each class's seconds, the slowest last, and then what was skipped.
# It fails if no test has run. With github=true, a skip is also a warning on the workflow's page.

function attribute(name) {
  if (!match($0, " " name "=\"[^\"]*\"")) return ""
  return substr($0, RSTART + length(name) + 3, RLENGTH - length(name) - 4)
}

/<testcase / {
  class = attribute("classname")
  sub(/^org\.cryptview\./, "", class)
  test = class "#" attribute("name")
  time = attribute("time")
  gsub(/,/, "", time)
  seconds[class] += time
  tests[class]++
  allSeconds += time
  allTests++
}

/<skipped/ {
  reason = attribute("message")
  if (reason == "") reason = $0
  sub(/.*Assumption failed: /, "", reason)
  skipped[reason] = skipped[reason] "\n  " test
  skips[reason]++
  allSkips++
}

END {
  print "Seconds  Tests  Class (tests run side by side, so the sum is more than the time that has passed)"
  fflush()
  for (class in seconds) printf "%7.1f  %5d  %s\n", seconds[class], tests[class], class | "sort -n"
  close("sort -n")
  printf "%7.1f  %5d  in all; %d skipped\n", allSeconds, allTests, allSkips
  for (reason in skipped) {
    printf "%s%d skipped, since %s%s\n", github == "true" ? "::warning::" : "", skips[reason], reason, skipped[reason]
  }
  exit allTests == 0
}
