package org.cryptview.it;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** {@code unmount} among processes that have files mapped into their memory. */
@LittleCryptography
class MappingTest extends ShellTest {
    /** Maps a file and closes it. Once the file "go" exists, it changes the page and maps another over it (MAP_FIXED). */
    private static final String MAPPER = """
            require 'syscall.ph';
            open(my $file, '+<', $ARGV[0]) or die $!;
            my $page = syscall(&SYS_mmap, 0, 4096, 3, 1, fileno $file, 0);
            close $file;
            open(my $zeros, '<', '/dev/zero') or die $!;
            my $change = sub { syscall(&SYS_read, fileno $zeros, $page, 1) == 1 or die $! };
            $change->();
            mkdir 'mapped';
            select(undef, undef, undef, 0.05) until -e 'go';
            $change->();
            syscall(&SYS_mmap, $page, 4096, 1, 0x12, fileno $zeros, 0);
            """;

    @BeforeEach
    void mount() {
        write("mapper", MAPPER);
        format("--size 1M");
        sh("cryptview mount c m -d key");
    }

    @Test
    void aProcessThatHasOnlyAMappingLeftIsNamed() {
        sh("""
                perl mapper m/volume.img & eventually test -e mapped
                not cryptview unmount m 2>refusal; grep -F "in use by process $! (perl)" refusal
                : >go; wait $!; cryptview unmount m
                """);
    }

    /** The mapper waits for its hung file system. Until that ends, so does whoever asks what it has mapped. */
    @Test
    void anUnrelatedProcessThatHangsDoesNotHoldUpUnmount() {
        sh("""
                mkdir behind hung; noise 4K >behind/file; bindfs -f behind hung & server=$!; eventually is_mounted hung
                perl mapper hung/file & stuck=$!; eventually test -e mapped
                kill -STOP $server; trap 'kill -CONT $server' EXIT; eventually grep -q stopped /proc/$server/status
                : >go; eventually grep -q 'disk sleep' /proc/$stuck/status
                timeout 30 cryptview unmount m; not is_mounted m
                """);
    }
}
