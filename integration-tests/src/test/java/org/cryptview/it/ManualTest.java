package org.cryptview.it;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The manual's commands and code, run as they are written. */
@LittleCryptography
class ManualTest extends ShellTest {
    /** Someone types the same passphrase at every prompt, and the tests are root already. */
    private static final String USER = """
            slot=(--iter-time 10)
            cryptview() {
              local cheap=(); [[ ! "$1 ${2:-}" =~ ^(create|format|encrypt|key\\ add|key\\ change) || $* == *plain* || $* == *veracrypt* ]] || cheap=("${slot[@]}")
              "$RESOURCES/warm-cryptview" "$@" "${cheap[@]}" <<<$'correct horse\\ncorrect horse'
            }
            mkdir -p bin; printf '#!/bin/sh\\necho correct horse' >bin/pass; chmod +x bin/pass; PATH=$PWD/bin:$PATH
            sudo() { "$@"; }
            """;

    private static List<String> blocks(String page, String language) throws IOException {
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(Files.readString(ROOT.resolve(page)))
                .results()
                .map(block -> block.group(1))
                .toList();
    }

    private static String commands(String page) throws IOException {
        return blocks(page, "console").stream()
                .flatMap(String::lines)
                .filter(line -> line.startsWith("$ "))
                .map(line -> line.substring(2) + "\n")
                .collect(joining());
    }

    /** The second command is what runs this test. */
    @Test
    void theReadmesTwoCommands() throws IOException {
        List<String> commands = blocks("README.md", "sh").get(0).lines().toList();
        assertThat(sh("export TMPDIR=$PWD; cd \"$ROOT\"; " + commands.get(0)))
                .contains("\nHello from inside the container.\n");
        assertThat(Files.readString(ROOT.resolve(".ci/run")))
                .contains("\n" + commands.get(1).replaceFirst(" *#.*", " "));
    }

    @Test
    void theReadmesTranscript() throws IOException {
        assertThat(blocks("README.md", "console").get(1)).contains("\n" + sh(USER + commands("README.md")) + "\n$");
    }

    @Test
    void theUsagePage() throws IOException {
        Files.write(folder.resolve("ntfs"), new byte[4 << 20]);
        sh("mkntfs -qFf ntfs 7000 2>/dev/null");
        Files.write(
                folder.resolve("windows.img"),
                new org.cryptview.formats.BitLockerImage(Files.readAllBytes(folder.resolve("ntfs"))).build());
        sh(
                "linux_install ubuntu.img; qemu-img convert -O qcow2 ubuntu.img vm.qcow2; mkdir photos; touch photos/cat.jpg");
        sh("""
                truncate -s 120M btrfs; mkfs.btrfs -q -L fedora btrfs >&2; mkdir m; mount -o loop btrfs m; btrfs -q subvolume create m/root; btrfs -q subvolume create m/home
                mkdir m/root/{etc,home}; printf 'LABEL=fedora %s\\n' '/ btrfs subvol=root' '/home btrfs subvol=home' >m/root/etc/fstab; umount m
                seal btrfs fedora.luks; qemu-img convert -f raw -O qcow2 fedora.luks fedora.qcow2
                """);
        write("recovery.txt", org.cryptview.formats.BitLockerImage.RECOVERY + "\r\n");
        assertThat(sh(USER + "slot=(\"${quick[@]}\")\n" + commands("docs/usage.md")))
                .contains("recovery password", "/home btrfs subvol=home", "with the volume key.")
                .endsWith("Finished the re-encryption of copy.luks.");
    }

    @Test
    void theTasksForCiAsAnOrdinaryUserWithoutFuse() throws IOException {
        write(
                "tasks",
                "slot=(--pbkdf pbkdf2 --pbkdf-force-iterations 1000)\n" + """
                cryptview() { if [[ $* == *--key-file* ]]; then command cryptview "$@"; else command cryptview "$@" "${slot[@]}" <<<'correct horse'; fi; }
                """
                        + commands("docs/ci.md").replace("--fs-label root", "--fs-label root \"${slot[@]}\""));
        assertThat(withUsers("""
                mkdir -p secrets root/{etc,dev,usr/bin}; echo token >secrets/deploy.token; touch secrets/old.pem signing.pem root/usr/bin/sh
                ln -s usr/bin root/bin; mknod -m 666 root/dev/null c 1 3; tar -czf rootfs.tar.gz -C root .
                mount -t tmpfs none /dev; mknod -m 666 /dev/null c 1 3; mknod -m 666 /dev/urandom c 1 9; user bash -e -o pipefail ../tasks; umount /dev
                """))
                .containsSubsequence(
                        "token\ndeploy.token\nlost+found\nsigning.pem\n", " /bin/sh\ncrw-rw-rw- 1 0 0 1, 3 ")
                .endsWith("etc/\netc/hostname");
    }

    /** scripts/test-library runs the first, in a project of its own. */
    @Test
    void theLibraryExamples() throws IOException {
        write("Example.java", """
                import java.nio.ByteBuffer;
                import java.nio.charset.StandardCharsets;
                import java.nio.file.*;
                import org.cryptview.container.*;
                import org.cryptview.crypto.*;
                import org.cryptview.disk.*;
                import org.cryptview.formats.*;
                import org.cryptview.route.*;
                import org.cryptview.storage.*;
                import org.cryptview.volume.*;

                class Example { public static void main(String[] arguments) throws Exception { %s } }
                """.formatted(
                        blocks("docs/library.md", "java").stream().skip(1).collect(joining())));
        assertThat(sh("""
                echo 'Hello, world' | cryptview encrypt - disk.luks -d key "${quick[@]}"
                linux_install ubuntu.img
                modules=$(printf %%s: "$ROOT"/integration-tests/target/lib/{crypto-engine,volume-format,bcprov,gson,jspecify}-*.jar)
                '%s/bin/java' --module-path "${modules%%:}" --add-modules org.cryptview.volume Example.java
                """.formatted(System.getProperty("java.home"))))
                .isEqualTo("Hello, world\nan ext2, ext3 or ext4 file system");
    }
}
