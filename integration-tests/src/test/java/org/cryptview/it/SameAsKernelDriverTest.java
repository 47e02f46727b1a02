package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rare operations, each with one expected result that Linux's driver and the built-in one must both give. */
@LittleCryptography
class SameAsKernelDriverTest extends ShellTest {
    private static final String CHECK = "cryptview close f; cryptview decrypt c image -d key; e2fsck -fn image >&2";

    @ParameterizedTest
    @ValueSource(strings = {"kernel", "builtin"})
    void touchTrimAndWhiteouts(String driver) {
        assertThat(withUsers("""
                mkfs.ext4 -q -b 4096 plain 16M >&2; seal plain c; cryptview() { "$INSTALLED/bin/cryptview" "$@"; }
                SUDO_UID=65534 SUDO_GID=65534 cryptview open c f -d key --driver %s --allow-discards
                verdict() { if "$@" 2>said; then echo done; else sed 's/.*: //' said; fi; }

                touch -d @1 f/log f/fixed; chattr +a f/log; chattr +i f/fixed
                verdict touch -c f/log; echo $(($(stat -c %%X f/log) > 1 && $(stat -c %%Y f/log) > 1))
                verdict touch -cm f/log; verdict touch -cd @2 f/log; verdict touch -c f/fixed

                verdict fstrim -o 16M f; verdict fstrim -l 4095 f; verdict fstrim -m 129M f; verdict other fstrim f
                verdict fstrim -o 16383K -m 128M f

                mkdir -p low/folder m f/upper f/work; touch low/{a,b,folder/c}
                mount -t overlay none -o lowerdir=low,upperdir=f/upper,workdir=f/work,redirect_dir=on m
                touch m/taken; mv m/a m/new; mv m/b m/taken; mkdir m/into; mv m/folder m/into; find m -type f | sort | xargs; umount m
                stat -c '%%F %%t:%%T' f/upper/{a,b,folder} | uniq
                """.formatted(driver) + CHECK)).isEqualTo("""
                done
                1
                Operation not permitted
                Operation not permitted
                Operation not permitted
                Invalid argument
                Invalid argument
                Invalid argument
                Operation not permitted
                done
                m/into/folder/c m/new m/taken
                character special file 0:0""");
    }
}
