package org.cryptview.encryption.luks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.regex.Pattern;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import jnr.ffi.byref.NativeLongByReference;
import jnr.ffi.byref.PointerByReference;
import org.cryptview.container.KeySlots;
import org.cryptview.container.Token;
import org.cryptview.crypto.Secret;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.ffi.NativeLibraries;
import org.cryptview.os.posix.Posix;
import org.jspecify.annotations.Nullable;

/** Calls cryptsetup's token plug-ins, which speak to the hardware. Nothing is loaded before the first call. */
final class TokenPlugins implements AutoCloseable {
    /** As in cryptsetup. The type comes from the header, and becomes a part of a file's name. */
    private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z0-9_-]{1,64}");

    private static final String TPM2 = "systemd-tpm2";

    /** How a plug-in asks for a PIN, or for a better one. */
    private static final int ENOANO = 55;

    /** How systemd's newer TPM2 plug-in refuses a PIN. */
    private static final int EILSEQ = 84;

    /** Its older one has one number for all faults, and only the TPM's library tells of TPM_RC_AUTH_FAIL. */
    private static final Pattern TPM_REFUSES_PIN = Pattern.compile("0x0000098e|authorization HMAC check failed");

    /** How a TPM says that it has had too many wrong PINs, and how a FIDO2 key says that of one. */
    private static final int ENOLCK = 37;

    /** More than any version of {@code systemd_tpm2_plugin_params} has. */
    private static final int PARAMETERS_LENGTH = 64;

    private final KeySlots slots;
    private final TokenChoice choice;
    private final ContainerRequest request;
    private @Nullable CryptsetupContext context;

    TokenPlugins(KeySlots slots, TokenChoice choice, ContainerRequest request) {
        this.slots = slots;
        this.choice = choice;
        this.request = request;
    }

    /** Empty if the token wants a PIN, or another one. */
    Optional<Secret> passphrase(Token token, Optional<Secret> pin) throws IOException {
        LibCryptsetup.TokenPlugin plugin = pluginFor(token);
        if (context == null) {
            context = new CryptsetupContext(library(), slots, request.user());
        }
        validate(plugin, context, token);
        PointerByReference secret = new PointerByReference();
        NativeLongByReference length = new NativeLongByReference();
        Pointer device = context.device();
        IntSupplier call = () -> -open(plugin, device, token, pin, secret, length);
        boolean isTpm = token.type().equals(TPM2);
        int errno = isTpm && pin.isPresent() ? tellingWrongPinApart(call) : call.getAsInt();
        if (errno <= 0) {
            return Optional.of(take(plugin, secret.getValue(), length.intValue()));
        }
        if (errno == ENOANO || (pin.isPresent() && errno == (isTpm ? EILSEQ : ENOLCK))) {
            return Optional.empty();
        }
        if (errno == ENOLCK && isTpm) {
            throw new UnsupportedException(
                    TokenUnlock.nameOf(token) + " takes no PIN for now: the TPM is locked against guessing",
                    "wait, or use a passphrase");
        }
        throw new UnsupportedException(TokenUnlock.nameOf(token) + " has failed: "
                + context.lastDetail().orElse(Posix.libc().strerror(errno)));
    }

    private int tellingWrongPinApart(IntSupplier call) throws IOException {
        int errno;
        String said;
        try (CapturedErrorStream stream = new CapturedErrorStream()) {
            errno = call.getAsInt();
            said = stream.soFar();
        }
        said.lines().forEach(request.user()::tell);
        return errno > 0 && TPM_REFUSES_PIN.matcher(said).find() ? EILSEQ : errno;
    }

    private int open(
            LibCryptsetup.TokenPlugin plugin,
            Pointer device,
            Token token,
            Optional<Secret> pin,
            PointerByReference secret,
            NativeLongByReference length) {
        Optional<Pointer> path = choice.tpm2Device()
                .filter(name -> token.type().equals(TPM2) && !name.equals("auto"))
                .map(name -> terminated(name.getBytes(UTF_8)));
        Pointer parameters = path.map(TokenPlugins::tpm2Parameters).orElse(null);
        Optional<Pointer> pinBytes = pin.map(given -> terminated(given.bytes()));
        try {
            return pinBytes.isEmpty()
                    ? plugin.cryptsetup_token_open(device, token.id(), secret, length, parameters)
                    : plugin.cryptsetup_token_open_pin(
                            device, token.id(), pinBytes.get(), pin.get().length(), secret, length, parameters);
        } finally {
            pinBytes.ifPresent(bytes -> bytes.setMemory(0, pin.get().length(), (byte) 0));
            Reference.reachabilityFence(path);
        }
    }

    /** The PCRs to search for, which is any; then the device. The paths that follow stay null. */
    private static Pointer tpm2Parameters(Pointer device) {
        Pointer parameters = Memory.allocateDirect(device.getRuntime(), PARAMETERS_LENGTH, true);
        parameters.putInt(0, -1);
        parameters.putPointer(Long.BYTES, device);
        return parameters;
    }

    private static Pointer terminated(byte[] bytes) {
        Pointer memory = Memory.allocateDirect(jnr.ffi.Runtime.getSystemRuntime(), bytes.length + 1, true);
        memory.put(0, bytes, 0, bytes.length);
        return memory;
    }

    /** A plug-in takes it for granted that this has passed, and may abort the process otherwise. */
    private static void validate(LibCryptsetup.TokenPlugin plugin, CryptsetupContext context, Token token)
            throws ContainerException {
        try {
            if (plugin.cryptsetup_token_validate(context.device(), context.jsonOf(token)) != 0) {
                throw new DamagedException("the plug-in refuses " + TokenUnlock.nameOf(token)
                        + context.lastDetail().map(reason -> ": " + reason).orElse(""));
            }
        } catch (UnsatisfiedLinkError takesAnyToken) {
            // The function is optional.
        }
    }

    private static Secret take(LibCryptsetup.TokenPlugin plugin, Pointer bytes, int length)
            throws UnsupportedException {
        Secret secret = Secret.adopt(new byte[length]);
        bytes.get(0, secret.bytes(), 0, length);
        bytes.setMemory(0, length, (byte) 0);
        try {
            plugin.cryptsetup_token_buffer_free(bytes, length);
        } catch (UnsatisfiedLinkError usesMalloc) {
            Posix.libc().free(bytes);
        }
        return secret;
    }

    private LibCryptsetup.TokenPlugin pluginFor(Token token) throws IOException {
        String name = TokenUnlock.nameOf(token);
        if (!PLAIN_NAME.matcher(token.type()).matches()) {
            throw new DamagedException(name + " has a type that can be no plug-in's name");
        }
        if (token.type().equals("clevis")) {
            throw new UnsupportedException(
                    name + " has no plug-in: Clevis is a program", ClevisHint.of(token, request));
        }
        if (token.type().startsWith("luks2-")) {
            throw new UnsupportedException(name + " has no plug-in, and works only in cryptsetup itself");
        }
        Path file = pluginFolder().resolve("libcryptsetup-token-" + token.type() + ".so");
        if (!Files.exists(file)) {
            throw new UnsupportedException(
                    name + " needs the plug-in " + file + ", which is not installed", packageOf(token));
        }
        return NativeLibraries.loadPlugIn(LibCryptsetup.TokenPlugin.class, file)
                .orElseThrow(() -> new UnsupportedException(
                        "cannot load " + file + ", which " + name + " needs",
                        "'ldd " + file + "' shows whether a library is missing"));
    }

    private static String packageOf(Token token) {
        if (token.type().startsWith("systemd-")) {
            return "install the package systemd-cryptsetup; before Debian 13 it is systemd, and on Fedora systemd-udev";
        }
        return token.type().equals("ssh")
                ? "install the package cryptsetup-ssh"
                : "install the package of the program that enrolled the token";
    }

    private static Path pluginFolder() throws UnsupportedException {
        try {
            String folder = library().crypt_token_external_path();
            if (folder == null) {
                throw new UnsupportedException("this libcryptsetup was built without token plug-ins");
            }
            return Path.of(folder);
        } catch (UnsatisfiedLinkError tooOld) {
            throw new UnsupportedException("token plug-ins need libcryptsetup 2.4 or later");
        }
    }

    private static LibCryptsetup library() throws UnsupportedException {
        if (Posix.IS_MAC) {
            throw new UnsupportedException("tokens need libcryptsetup, which runs only on Linux");
        }
        return NativeLibraries.require(LibCryptsetup.class, "libcryptsetup", List.of(12), "libcryptsetup12", "a token");
    }

    @Override
    public void close() {
        if (context != null) {
            context.close();
        }
    }
}
