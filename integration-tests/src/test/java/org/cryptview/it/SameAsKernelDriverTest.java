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
                mkfs.ext4 -q -b 4096 plain 16M >&2; seal plain c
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

    /** stat asks only for the field that it prints, so the kernel answers from its cache unless that very field is stale. */
    @ParameterizedTest
    @ValueSource(strings = {"kernel", "builtin"})
    void theStatusIsFreshAndADirectWriteFindsNoRoom(String driver) {
        assertThat(withUsers("""
                mkfs.ext4 -q -b 4096 -m 0 plain 16M >&2; seal plain c
                if [[ %s == kernel ]]; then mkdir f; mount -o loop plain f; chown nobody f; else cv open c f -d key; fi
                changes() { local before; before=$(stat -c "$1" "$2"); sleep 0.02; "${@:3}" "$2"; [[ $(stat -c "$1" "$2") != "$before" ]]; }
                directly() { dd if=/dev/zero of="$1" bs=1M count=1 oflag=direct conv=notrunc status=none; }
                export -f changes directly
                user bash -ec '
                  umask 022; truncate -s 2M f/a; changes %%a f/a setfacl -m u::rwx,u:1:rw; changes %%z f/a chattr +d
                  changes %%b f/a setfattr -n user.a -v "$(seq -s- 200)"
                  chmod 4755 f/a; changes %%a f/a fallocate -p -l 4096; chmod 4755 f/a; changes %%a f/a directly; changes %%y f/a directly
                  truncate -s 2M f/sparse; fallocate -l 300K f/spare; cat /dev/zero >f/rest 2>&- || true; sync f/rest; rm f/spare; sync f
                  directly f/sparse 2>&1 || true'
                if [[ %1$s == kernel ]]; then umount f; else cv close f; fi
                """.formatted(driver))).endsWith("No space left on device");
    }
}
