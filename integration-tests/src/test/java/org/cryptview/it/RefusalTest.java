package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Each mistake gets its own line and exit code, and nothing is written. */
@LittleCryptography
class RefusalTest extends ShellTest {
    @Test
    void mounting() {
        format("--size 1M --type luks1");
        String before = sh("noise 1M >noise; cp c odd; printf rot13 | put odd 8; ls; sum c");
        refused(2, "wrong passphrase", "echo wrong | cryptview mount c m");
        refused(1, "unknown cipher 'rot13'", "cryptview mount odd m -d key");
        refused(1, "not an encrypted container", "cryptview mount noise m -d key");
        refused(4, "cannot open absent: no such file", "cryptview mount absent m -d key");
        refused(1, "needs --cipher and --key-size", "cryptview mount c m --type plain -d key");
        refused(1, "the header gives all that", "cryptview mount c m -c aes-ecb -d key");
        refused(1, "Unknown option: '--fast'", "cryptview mount c m --fast");
        assertThat(sh("rm -rf state; ls; sum c")).isEqualTo(before);
    }

    @Test
    @Quick
    void reading() {
        format("--size 1M --type luks1");
        String before = sh("ls; sum c");
        refused(2, "wrong passphrase", "echo wrong | cryptview decrypt c out");
        refused(4, "neither a file nor a disk", "cryptview info .");
        refused(1, "cannot read the key file absent", "cryptview decrypt c out -d absent");
        refused(1, "nothing came from standard input", "cryptview decrypt c out");
        refused(1, "would destroy c", "cryptview decrypt c ./c -d key --force");
        assertThat(sh("ls; sum c")).isEqualTo(before);
    }

    @Test
    @Quick
    void creating() {
        String before = sh("noise 20M >data; ls; sum data");
        refused(1, "unknown cipher 'rot13'", "cryptview format c --size 1M -c rot13-xts-plain64 -d key");
        refused(1, "cannot have a key of 136 bits", "cryptview format c --size 1M -s 136 -d key");
        refused(1, "at least 160 bits", "cryptview format c --size 1M --type luks1 --hash blake2s-128 -d key");
        refused(1, "'1MB' is no size", "cryptview format c --size 1MB -d key");
        refused(1, "whole number of sectors", "cryptview format c --size 1000 -d key");
        refused(4, "add --size", "cryptview format c -d key");
        refused(5, "--force", "cryptview format data -d key");
        refused(5, "--force", "cryptview encrypt /dev/zero data -d key");
        refused(1, "would destroy data", "cryptview encrypt data data -d key --force");
        refused(1, "would destroy key", "cryptview format key --size 1M -d key --force");
        refused(1, "use --key-file", "cryptview encrypt - c <data");
        refused(1, "use --key-file", "cryptview encrypt /dev/stdin c <data");
        refused(1, "use --key-file", "cryptview encrypt - c -d /dev/stdin <data");
        refused(1, "nothing came from standard input", "command cryptview format c --size 1M <&-");
        refused(1, "the image is empty", "cryptview encrypt /dev/null c -d key \"${quick[@]}\"");
        assertThat(sh("ls; sum data")).isEqualTo(before);
    }

    @Test
    void theHintNamesWhatWasMeant() {
        format("--size 1M");
        sh("cp c other; cryptview mount c m -d key");
        refused(1, "perhaps mount", "cryptview mout c m");
        refused(1, "'cryptview status' lists the mounts", "cryptview unmount other");
        refused(1, "name the mount's folder, " + folder.resolve("m"), "cryptview unmount m/volume.img");
        refused(1, "dd conv=notrunc", "cryptview decrypt other m/volume.img -d key --force");
        assertThat(sh("cryptview unmount m; cryptview help key add")).isEqualTo(sh("cryptview key add --help"));
    }

    @Test
    void withoutLibfuseOnlyMountingFails() {
        format("--size 1M");
        write("without", """
                mount --bind /dev/null "$(ldconfig -p | awk '$1 == "libfuse.so.2" {print $NF; exit}')"
                exec "$@"
                """);
        refused(1, "libfuse 2 is not installed", "unshare --mount sh without cryptview mount c m -d key");
        assertThat(sh("unshare --mount sh without cryptview decrypt c - -d key | wc -c"))
                .isEqualTo("1048576");
    }
}
