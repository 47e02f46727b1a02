package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** P1619 volumes and their key backups. */
@LittleCryptography
class KeyBackupTest extends ShellTest {
    private static final String VOLUME = " --type plain -c aes-lrw-p1619 -s 384 --sector-size 520 --offset 3 -d raw ";

    @BeforeEach
    void makeVolume() {
        assertThat(succeeds("noise 48 >raw; noise 32 >wrap; cryptview format c --size 520000" + VOLUME)
                        .err())
                .contains("dm-crypt cannot open");
    }

    @Test
    void aWrappedBackupAloneOpensTheVolume() {
        assertThat(sh("""
                cryptview key export c --key-backup backup.xml --wrap-key-file wrap %1$s
                xmllint --xpath 'string(//*[local-name()="CipherValue"])' backup.xml | base64 -d |
                  openssl enc -d -id-aes256-wrap -K "$(od -An -tx1 wrap | tr -d ' \\n')" -iv A6A6A6A6A6A6A6A6 | cmp - raw
                noise 1000 >>c
                cryptview mount c m --key-backup backup.xml --wrap-key-file wrap
                cp m/volume.img model
                for at in 0 519 1041 130999 510001; do noise 9999 | tee piece | put m/volume.img $at; put model $at <piece; done
                cryptview unmount m
                cryptview decrypt c plain %1$s; get plain 0 520000 | cmp - model
                stat -c '%%a' backup.xml; stat -c %%s model
                """.formatted(VOLUME))).isEqualTo("600\n520000");
        refused(1, "add --wrap-key-file", "cryptview decrypt c - --key-backup backup.xml");
        refused(2, "wrong wrapping key", "cryptview decrypt c - --key-backup backup.xml --wrap-key-file <(noise 32)");
        refused(
                1,
                "Key Scope is outside the container",
                "truncate -s 9000 c; cryptview info c --key-backup backup.xml");
    }

    @Test
    void aBareBackupIsValidAndItsCommentStaysText() {
        assertThat(sh("""
                cp "$RESOURCES/keybackup.dtd" .
                cryptview key export c --key-backup backup.xml --comment '</Comment> & ]]> é %%s ${x}' %s
                xmllint --noout --valid backup.xml
                xmllint --xpath 'concat(//Comment, " ", //KeyScopeStart, " ", //DataUnitSize, " ", //KeyScopeLength)' backup.xml
                """.formatted(VOLUME))).isEqualTo("</Comment> & ]]> é %s ${x} 12288 4160 1000");
        refused(
                1,
                "can only describe aes-lrw-p1619",
                "cryptview key export c --key-backup x --type plain -c aes-lrw-benbi -s 384 -d raw");
    }
}
