package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The launcher, other Javas, and containers that lack something. */
class SurroundingsTest extends ShellTest {
    private static final String INSTALL = """
            mkdir -p 'a place/bin' links; cp "$ROOT/bin/cryptview" 'a place/bin'
            cp -a "$ROOT/fuse-mount/target/lib" 'a place'; ln -s '../a place/bin/cryptview' links/cv
            """;

    @Test
    void aCycleOnTheOtherJavaPrintsNothing() {
        Path java = given("CRYPTVIEW_OTHER_JAVA");
        Outcome outcome = succeeds(INSTALL + """
                export JAVA_HOME='%s'; cd links
                ./cv format c --size 1M -d ../key -i 50 --pbkdf-memory 1024; ./cv mount c m -d ../key
                echo kept | put m/volume.img
                test "$(readlink "/proc/$(daemon_of m)/exe")" = "$(realpath "$JAVA_HOME/bin/java")"
                ./cv unmount m
                ./cv decrypt c plain -d ../key; head -n1 plain
                """.formatted(java));
        assertThat(outcome).isEqualTo(new Outcome(0, "kept\n", ""));
    }

    @Test
    void aMissingOrOldJavaIsNamed() {
        sh("mkdir -p old/bin; cp /bin/false old/bin/java; echo 'JAVA_VERSION=\"11.0.2\"' >old/release");
        refused(1, "Java 11.0.2 is too old", "JAVA_HOME=$PWD/old cryptview status");
        refused(1, "has no bin/java", "JAVA_HOME=$PWD cryptview status");
        refused(1, "Java is not installed", "env -u JAVA_HOME PATH=/nowhere \"$ROOT/bin/cryptview\" status");
    }

    @Test
    void whatAContainerLacksIsNamedAsDockersFlag() {
        format("--size 1M");
        refused(
                1,
                "--device /dev/fuse",
                "isolated sh -c 'mount -t tmpfs none /dev; mknod /dev/null c 1 3; cryptview mount c m -d key'");
        refused(1, "--cap-add SYS_ADMIN", "setpriv --bounding-set -sys_admin cryptview mount c m -d key");
        sh(INSTALL
                + "mkdir tmp; mount -t tmpfs -o noexec none tmp; TMPDIR=$PWD/tmp links/cv decrypt c /dev/null -d key");
        refused(
                1,
                "--tmpfs /tmp:exec",
                "rm -r 'a place/lib/jni'; cd tmp; TMPDIR=$PWD ../links/cv decrypt ../c - -d ../key");
    }
}
