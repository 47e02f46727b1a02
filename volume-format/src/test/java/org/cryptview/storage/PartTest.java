package org.cryptview.storage;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class PartTest {
    private final byte[] bytes = "0123456789".getBytes(US_ASCII);
    private final Storage whole = new MemoryStorage(bytes);
    private final Part scattered = Part.of("vg/lv", List.of(new Run(7, 2), new Run(1, 3), new Run(5, 1)));

    private static String text(Storage storage) throws IOException {
        return US_ASCII.decode(storage.read(0, (int) storage.size())).toString();
    }

    @Test
    void runsAreJoinedInTheirOwnOrder() throws IOException {
        Storage part = scattered.on(whole);
        assertThat(text(part)).isEqualTo("781235");
        part.write(1, US_ASCII.encode("abcde"));
        assertThat(text(whole)).isEqualTo("0bcd4e67a9");
        part.punchHole(1, 2);
        assertThat(text(whole)).isEqualTo("0\0cd4e67\0009");
    }

    @Test
    void aWriteThatWouldLeaveItChangesNothing() throws IOException {
        assertThatThrownBy(() -> scattered.on(whole).write(4, US_ASCII.encode("abc")))
                .isInstanceOf(EOFException.class);
        assertThat(text(whole)).isEqualTo("0123456789");
    }

    @Test
    void itEndsAtTheFirstByteThatIsMissing() throws IOException {
        assertThat(text(scattered.on(whole.slice(0, 8)))).isEqualTo("7");
        assertThat(text(scattered.on(whole.slice(0, 6)))).isEmpty();
    }

    @Test
    void aRangeIsFoundBeneath() {
        assertThat(scattered.beneath(new Run(1, 3))).containsExactly(new Run(8, 1), new Run(1, 2));
    }
}
