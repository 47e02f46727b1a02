package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** What is allowed, but is more often a mistake, gets a warning. Its harmless neighbour gets none. */
@LittleCryptography
class WarningsTest extends ShellTest {
    private String said(String script) {
        return succeeds(script).err();
    }

    @Test
    @Quick
    void aHeaderBesideTheContainersOwn() {
        format("--size 1M");
        sh("""
                cryptview format other --size 1M -d key "${quick[@]}"
                cryptview header backup c own; cryptview header backup other foreign
                """);
        assertThat(said("cryptview decrypt c out --header own -d key")).isEmpty();
        assertThat(said("cryptview key test c --header foreign -d key")).contains("foreign is another volume's");
        assertThat(said("echo new | cryptview key change c --header own -d key \"${quick[@]}\""))
                .contains("only own is changed");
    }

    @Test
    @Quick
    void aPlainVolumeOverAHeader() {
        format("--size 1M");
        String decrypt = "noise 32 >raw; cryptview decrypt c /dev/null --type plain -c aes-xts-plain64 -s 256 -d raw";
        assertThat(said(decrypt)).contains("has a LUKS or BitLocker header");
        assertThat(said(decrypt + " --offset 32768")).doesNotContain("header");
    }

    @Test
    @Quick
    void aContainerThatEndsWithinASector() {
        format("--size 1M");
        assertThat(said("truncate -s -96 c; cryptview decrypt c out -d key"))
                .contains("c may be cut short: its last 4000 bytes");
    }

    @Test
    void anImageThatIsNotRaw() {
        assertThat(said("qemu-img create -q -f qcow2 image 1M; cryptview encrypt image c -d key \"${quick[@]}\""))
                .contains("this is a qcow2 image");
    }

    @Test
    @Quick
    void keyFilesThatDoNotDoWhatTheySeemTo() {
        format("--size 1M");
        String add = "; cryptview key add c -d key --new-keyfile new \"${quick[@]}\"";
        assertThat(said("echo text >new" + add)).contains("the newline that ends the new key file");
        assertThat(said("printf 'bin\\0ary\\n' >new" + add)).isEmpty();
        assertThat(said("cryptview key export c raw -d key; cryptview key test c --volume-key-file raw -d key"))
                .contains("--key-file is not used");
    }
}
