package org.cryptview.os.linux;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MountRestrictionsTest {
    private static final String RULE =
            "  mount fstype=@{fuse_types} options=(nosuid,nodev) options in (ro,rw) -> %s,\n";
    private static final Path ELSEWHERE = Path.of("/srv/vault");

    @TempDir
    Path root;

    private MountRestrictions restrictions;

    @BeforeEach
    void installProfile() throws IOException {
        restrictions = new MountRestrictions(root, Map.of());
        write("sys/module/apparmor/parameters/enabled", "Y\n");
        write(
                "etc/apparmor.d/fusermount3",
                RULE.repeat(5)
                                .formatted(
                                        "@{HOME}/**/",
                                        "/mnt/{,**/}",
                                        "@{run}/user/@{uid}/**/",
                                        "/media/**/",
                                        "/tmp/**/")
                        + "  mount fstype=@{fuse_types} options=(ro) -> /readers/**/,\n"
                        + "  mount fstype=fuse.other options=(rw) -> /other/**/,\n"
                        + "  umount /srv/**/,\n");
    }

    private void write(String name, String text) throws IOException {
        Files.createDirectories(root.resolve(name).getParent());
        Files.writeString(root.resolve(name), text);
    }

    @ParameterizedTest
    @CsvSource({
        "/home/ann/vault, true",
        "/home/ann, false",
        "/mnt, true",
        "/mnt/a/b, true",
        "/mntx, false",
        "/run/user/1000/cryptview/volume-0123abcd, true",
        "/tmp/cryptview-1000/volume-0123abcd, true",
        "/tmp, false",
        "/readers/a, false",
        "/other/a, false",
        "/srv/vault, false"
    })
    void theRulesDecideForAnOrdinaryUser(Path folder, boolean allowed) {
        assertThat(restrictions.allowFuseAt(folder, false)).isEqualTo(allowed);
        assertThat(restrictions.allowFuseAt(folder, true)).isTrue();
    }

    @Test
    void aRefusalNamesTheFolders() {
        assertThat(restrictions.hintForRefusal(ELSEWHERE, false))
                .contains("only below your home folder, /mnt, /run/user/UID, /media, /tmp: ");
        assertThat(restrictions.hintForRefusal(Path.of("/mnt"), false)).doesNotContain("only below");
    }

    @Test
    void anAdministratorsAdditionCounts() throws IOException {
        write("etc/apparmor.d/local/fusermount3", RULE.formatted("/srv/**/"));
        assertThat(restrictions.allowFuseAt(ELSEWHERE, false)).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"sys/module/apparmor/parameters/enabled, N", "etc/apparmor.d/disable/fusermount3, ''"})
    void aProfileThatIsOffDoesNot(String file, String text) throws IOException {
        write(file, text);
        assertThat(restrictions.allowFuseAt(ELSEWHERE, false)).isTrue();
    }

    @Test
    void dockerIsNamedOnlyInAContainer() throws IOException {
        assertThat(restrictions.hintForRefusal(ELSEWHERE, true)).doesNotContain("Docker");
        write(".dockerenv", "");
        assertThat(restrictions.hintForRefusal(ELSEWHERE, true)).contains("--security-opt apparmor=unconfined");
    }
}
