package org.cryptview.backup;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyBackupTest {
    private static final KeyScope SCOPE = new KeyScope(1024, 520, 100);
    private static final byte[] KEY = "forty-eight bytes, for AES-256 and for the tweak".getBytes(US_ASCII);

    private static Optional<Secret> wrappingKey(boolean wanted) {
        return Optional.of(Secret.adopt(new byte[32])).filter(key -> wanted);
    }

    private static String xml(boolean wrapped) throws IOException {
        return new String(
                KeyBackup.write(SCOPE, Secret.adopt(KEY), wrappingKey(wrapped), "Zürich")
                        .bytes(),
                UTF_8);
    }

    private static KeyBackup read(String xml) throws IOException {
        return KeyBackup.read(Secret.adopt(xml.getBytes(UTF_8)));
    }

    @ParameterizedTest
    @CsvSource({"ISO-8859-1, ''", "UTF-8, ''", "UTF-8, \ufeff", "UTF-16LE, \ufeff", "UTF-16BE, \ufeff", "UTF-16LE, ''"})
    void isReadAsPeopleSaveIt(Charset charset, String mark) throws IOException {
        for (boolean wrapped : List.of(false, true)) {
            String text = xml(wrapped).replace("UTF-8", "ISO-8859-1").replaceAll("(Value[^>]*>[\\w+/]{20})", "$1\n   ");
            KeyBackup backup = KeyBackup.read(Secret.adopt((mark + text.replace("\n", "\r\n")).getBytes(charset)));
            assertThat(backup.scope()).isEqualTo(SCOPE);
            assertThat(backup.key(wrappingKey(wrapped)).bytes()).isEqualTo(KEY);
        }
    }

    @ParameterizedTest(name = "{2}")
    @CsvSource(delimiter = '|', textBlock = """
            false | >8192<            | >8193<                                       | KeyScopeStart is 8193 bits, which is not whole bytes
            false | >8192<            | >-8<                                         | KeyScopeStart is not a whole number
            false | >4160<            | >4161<                                       | DataUnitSize is 4161 bits
            false | >4160<            | >120<                                        | DataUnitSize must be from 128
            false | >100<             | >0<                                          | KeyScopeLength is 0
            false | >100<             | >1152921504606846975<                        | KeyScopeLength is too large
            false | >384<             | >256<                                        | KeyLength does not match
            false | >Zm9y             | >!m9y                                        | KeyValue is not Base64
            false | >Zm9y             | >                                            | its key has 360 bits
            false | LRW-AES           | XTS-AES                                      | transform is 'XTS-AES'
            false | <KeyScope>        | <KeyScope><DataUnitSize/>                    | DataUnitSize is there more than once
            false | </KeyBackup>      | </Key                                        | not well-formed XML, at line
            false | "keybackup.dtd"   | "keybackup.dtd" [<!ENTITY a SYSTEM "absent">] | entities are never loaded
            false | "keybackup.dtd"   | "keybackup.dtd" [<!ENTITY a "b">]            | entities are never loaded
            false | Zürich            | &a;                                          | entities are never loaded
            true  | >8192<            | >0<                                          | has been changed since it was wrapped
            true  | >4160<            | >4096<                                       | has been changed since it was wrapped
            true  | >100<             | >99<                                         | has been changed since it was wrapped
            true  | ScopeSeal         | Other                                        | the seal on its Key Scope is gone
            true  | <CipherValue>.... | <CipherValue>AAAA                            | the wrapped key in the key backup has been changed
            true  | kw-aes256         | kw-tripledes                                 | wrapped with something other
            """)
    void oneChangeIsNamed(boolean wrapped, String pattern, String replacement, String message) {
        assertThatThrownBy(() ->
                        read(xml(wrapped).replaceFirst(pattern, replacement)).key(wrappingKey(wrapped)))
                .isInstanceOf(ContainerException.class)
                .hasMessageContaining(message);
    }

    /** The key and its wrapping are those of RFC 3394, section 4.6. */
    @Test
    void anotherVendorsWrappingOpensButIsNotSealed() throws IOException {
        HexFormat hex = HexFormat.of();
        String wrapped = Base64.getEncoder()
                .encodeToString(hex.parseHex(
                        "28c9f404c4b810f4cbccb35cfb87f8263f5786e2d80ed326cbc7f0e71a99f43bfb988b9b7a02dd21"));
        KeyBackup backup = read(xml(true)
                .replaceFirst("<CipherValue>[^<]*", "<CipherValue>" + wrapped)
                .replace("cryptview", "WrapKey")
                .replace("ScopeSeal", "Other"));
        Secret wrappingKey =
                Secret.adopt(hex.parseHex("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"));
        assertThat(hex.formatHex(backup.key(Optional.of(wrappingKey)).bytes()))
                .isEqualTo("00112233445566778899aabbccddeeff000102030405060708090a0b0c0d0e0f");
        assertThat(backup.isSealed()).isFalse();
    }

    @Test
    void sizeIsLimited() {
        assertThatThrownBy(() -> read(xml(false) + " ".repeat(1 << 20))).hasMessageContaining("limit of 1 MiB");
    }
}
