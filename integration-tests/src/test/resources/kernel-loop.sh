# shellcheck shell=bash
# Runs on the kernel with dm-crypt, in the workspace, for KernelShell. A job names a test's folder, which has kernel.sh.
# shellcheck disable=SC2154 # KernelShell sets mailbox.

# Starting sleep(1) is costly under emulation, so this waits for a pipe on which nothing comes.
exec {silence}<> <(:)
until [[ -e $mailbox/stop || ! -d $mailbox ]]; do
  if [[ -e $mailbox/job ]]; then
    read -r folder <"$mailbox/job" && rm "$mailbox/job"
    (cd "$folder" && exec bash kernel.sh {silence}<&-) >"$mailbox/out" 2>"$mailbox/err"
    echo $? >"$mailbox/ending" && mv "$mailbox/ending" "$mailbox/status"
  else
    read -rt 0.2 -u "$silence"
  fi
done
