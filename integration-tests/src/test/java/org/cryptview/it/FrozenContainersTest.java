package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What released versions wrote must open for ever. Each file's name gives the version, and holds the same 4 KiB. */
class FrozenContainersTest extends ShellTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0.1.0-luks1        | -d key
            0.1.0-luks2        | -d key
            0.1.0-luks2-tc2    | -d key
            0.1.0-p1619        | --key-backup "$frozen/0.1.0-p1619.xml" --wrap-key-file <(printf %032d 0)
            0.1.0-generation-7 | --type plain -c aes-xts-plain64 -s 256 --hash sha256 --generation 7 <key
            0.2.0-veracrypt    | --type tcrypt --veracrypt-pim 1 -d key <key
            0.2.0-integrity    | -d key
            """)
    void opens(String name, String options) {
        assertThat(sh("""
                frozen=$ROOT/integration-tests/src/test/resources/frozen
                zcat "$frozen/%s.gz" >c; cryptview decrypt c plain %s; get plain 0 4096 | sum
                """.formatted(name, options)))
                .isEqualTo(sh("seq 1000 1999 | tr -d '\\n' | cat - <(printf %096d 0) | sum"));
    }
}
