package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Many requests at once, to an NBD server and to our own qemu-nbd. The server's own log tells how many there were. */
class RequestsInFlightTest extends ShellTest {
    private static final String TOOLS = """
uri='nbd+unix:///?socket=socket'
serve() { nbdkit -U "$PWD/socket" -P "$PWD/pid" --filter=log "$@" logfile="$PWD/log"; eventually test -s pid; }
in_flight() { awk '/ (Read|Write) id=/ {n++} /\\.\\.\\.(Read|Write) id=/ {n--} n > most {most = n} END {print '"$1"' + 0}' log; }
overtaken() { awk '/\\.\\.\\.(Read|Write) id=/ {id = substr($5, 4) + 0; n += id < last[$3]; last[$3] = id} END {print n}' log; }
verify() {
  fio --name=deep --filename=m/volume.img --rw=randwrite --bsrange=512-256K --direct=1 --ioengine=libaio --iodepth=32 \\
    --verify=crc32c --end_fsync=1 "$@" >&2
}
as_qemu_reads() { qemu-img convert --object secret,id=s,file=key --image-opts "driver=luks,key-secret=s,$1" -O raw theirs; }
# It keeps 24 requests in flight, and ends once each of its 1024 blocks has had an answer.
start_24_requests() {
  fio --name=doomed --filename=m/volume.img --rw=randrw --direct=1 --ioengine=libaio --iodepth=24 --size=4M \\
    --continue_on_error=all >fio.log 2>&1 &
}
errors() { wait; grep -o 'total=[0-9]*, first_error=[0-9]*' fio.log; }
""";

    /** Each request is a shell that sleeps for up to 90 ms. */
    private static final String UNSTEADY_SERVER = """
serve eval thread_model='echo parallel' can_multi_conn='exit %d' get_size="stat -c %%s $PWD/c" flush=: \\
  pread='sleep 0.0$(($$ %% 10)); dd if='"$PWD/c"' skip=$4 count=$3 bs=1M iflag=skip_bytes,count_bytes status=none' \\
  pwrite='sleep 0.0$(($$ %% 10)); dd of='"$PWD/c"' seek=$4 bs=1M oflag=seek_bytes conv=notrunc status=none'
""";

    @ParameterizedTest(name = "{0}")
    @CsvSource({"several connections, 0, 24", "one connection, 3, 12"})
    void fioVerifiesThroughAServerThatDelaysAndReorders(String name, int allowsSeveral, int leastInFlight) {
        format("--type luks1 --size 16M");
        sh(TOOLS + UNSTEADY_SERVER.formatted(allowsSeveral) + """
                cryptview mount "$uri" m -d key; verify; cp m/volume.img ours; cryptview unmount m
                as_qemu_reads file.filename=c; cmp ours theirs
                """);
        assertThat(Integer.parseInt(sh(TOOLS + "in_flight most"))).isGreaterThanOrEqualTo(leastInFlight);
        assertThat(Integer.parseInt(sh(TOOLS + "overtaken"))).isGreaterThan(50);
    }

    @Test
    void fioVerifiesInAnImageThatGrows() {
        format("--type luks1 --size 64M");
        sh(TOOLS + """
                qemu-img convert -f raw -O qcow2 c c.qcow2; cryptview mount c.qcow2 m -d key
                verify --loops=2; cp m/volume.img ours; cryptview unmount m
                qemu-img check c.qcow2; as_qemu_reads file.driver=qcow2,file.file.filename=c.qcow2; cmp ours theirs
                """);
    }

    /** Small reads of an image are announced ahead, while writes go to the same blocks. */
    @Test
    void smallReadsBetweenWritesGetTheLatestBytes() {
        format("--type luks1 --size 2M");
        sh(TOOLS + """
                qemu-img convert -f raw -O qcow2 c c.qcow2; cryptview mount c.qcow2 m -d key
                fio --filename=m/volume.img --direct=1 --ioengine=libaio --iodepth=32 --bs=4K --size=256K --time_based --runtime=3 \\
                  --name=reader --rw=randread --name=writer --rw=randwrite --verify=crc32c --verify_backlog=16 --serialize_overlap=1 >&2
                cryptview unmount m
                """);
    }

    @Test
    void aServerThatIsKilledFailsEachRequestInFlight() {
        format("--size 16M");
        assertThat(sh(TOOLS + """
                serve --filter=pause file c pause-control="$PWD/pause"; cryptview mount "$uri" m -d key
                printf p | socat - UNIX-CONNECT:pause >&2
                all_wait() { (($(in_flight n) == 24)); }
                start_24_requests; eventually all_wait; kill -9 "$(<pid)"; errors; not cryptview unmount m; not is_mounted m
                """)).isEqualTo("total=1024, first_error=5");
    }

    @Test
    void soDoesOurOwnQemuNbd() {
        format("--size 16M");
        assertThat(sh(TOOLS + """
                qemu-img convert -f raw -O qcow2 c c.qcow2; cryptview mount c.qcow2 m -d key
                server=$(pgrep -f "^[^ ]*qemu-nbd .*$PWD/c.qcow2"); kill -STOP "$server"
                mkdir control; mount -t fusectl none control; waiting=control/$(mountpoint -d m | cut -d: -f2)/waiting
                all_wait() { (($(<"$waiting") >= 24)); }
                start_24_requests; eventually all_wait; kill -9 "$server"; errors; not cryptview unmount m; not is_mounted m
                """)).isEqualTo("total=1024, first_error=5");
    }

    /** The server takes fewer connections than we would make, and the command may hold one of them. */
    @Test
    void aFlushGoesToEveryConnectionThatHasWritten() {
        format("--size 16M");
        assertThat(sh(TOOLS + """
                serve --filter=limit --filter=delay file c wdelay=20ms limit=3; cryptview mount "$uri" m -d key; verify --size=4M
                connections() { awk -v verb="$1" '$4 == verb {print $3}' log | sort -u; }
                diff <(connections Write) <(connections Flush); connections Write | wc -l; cryptview unmount m
                """)).isIn("2", "3");
    }

    @ParameterizedTest
    @CsvSource({"decrypt \"$uri\" plain", "extract \"$uri\" files", "verify \"$uri\""})
    void commandsThatReadItAllReadAhead(String command) {
        assertThat(Integer.parseInt(
                        sh(TOOLS + """
                mkdir tree; noise 40M >tree/large
                cryptview create c --from tree -d key "${quick[@]}" %s
                serve -r --filter=delay file c rdelay=80ms; cryptview %s -d key >&2
                [[ ! -d files ]] || cmp files/large tree/large; [[ ! -f plain ]] || e2fsck -fn plain >&2; in_flight most
                """.formatted(command.startsWith("verify") ? "--integrity aead" : "", command))))
                .isBetween(5, 48);
    }
}
