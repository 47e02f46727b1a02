package org.cryptview.it;

import org.junit.jupiter.api.Test;

/** The less usual hashes and ciphers, through the built program, whose jar has only a part of BouncyCastle. */
@LittleCryptography
class RareAlgorithmsTest extends ShellTest {
    /** Each program opens the other's slot, and so checks its PBKDF2 and its stripes. OpenSSL has no Streebog. */
    @Test
    void cryptsetupSharesTheHashes() {
        sh("""
                truncate -s 3M theirs
                cryptsetup luksFormat -q theirs --type luks1 -d key "${quick[@]}" --hash blake2b512
                cryptview key test theirs -d key
                for hash in sha3-512 sha512-256 blake2s-256 sm3; do
                  cryptview format $hash --size 64K --offset 2048 -d key "${quick[@]}" --hash $hash
                  echo second >second
                  cryptsetup luksAddKey $hash second -d key "${quick[@]}" --hash $hash
                  cryptview key test $hash -d second
                done
                """);
    }

    /** Debian builds its kernel without ARIA and SM4, so OpenSSL reads a sector of those. */
    @Test
    void opensslReadsAriaAndSm4() {
        sh("""
                noise 512 >data; noise 16 >raw
                for cipher in aria-128 sm4; do
                  cryptview encrypt data $cipher --type plain -c ${cipher%-*}-cbc-plain64 -s 128 -d raw
                  openssl enc -d -$cipher-cbc -nopad -K "$(od -An -tx1 raw | tr -d ' ')" -iv "$(printf %032d 0)" <$cipher | cmp - data
                done
                """);
    }

    @Test
    @OnKernel
    void linuxSharesTheCiphers() {
        sh("""
                noise 64K >data
                seal data ours1 --type luks1 -c blowfish-cbc-essiv:sha256
                seal data ours2 --offset 2048 -c 'capi:essiv(xts(aes),stribog256)-plain64'
                truncate -r ours1 theirs1; truncate -r ours2 theirs2
                """);
        onKernel("""
                make() { cryptsetup luksFormat -q -d key --pbkdf pbkdf2 --pbkdf-force-iterations 1000 "$@"; }
                make theirs1 --type luks1 -c blowfish-cbc-essiv:blake2b-384 -s 448
                make theirs2 --offset 2048 -c 'capi:essiv(cbc(aes),sha256)-plain64' -s 256
                for i in 1 2; do
                  cryptsetup open ours$i cryptview-rare -d key
                  cmp data /dev/mapper/cryptview-rare
                  cryptsetup close cryptview-rare
                  cryptsetup open theirs$i cryptview-rare -d key
                  dd if=data of=/dev/mapper/cryptview-rare bs=64K conv=fsync status=none
                  cryptsetup close cryptview-rare
                done
                """);
        sh("for c in theirs?; do cryptview decrypt $c - -d key | cmp - data; done");
    }
}
