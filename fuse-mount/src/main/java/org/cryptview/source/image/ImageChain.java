package org.cryptview.source.image;

import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IOFunction;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.FileKind;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.HeaderFields;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.user.PrintableText;

/**
 * An image and all the files that it leads to. A downloaded image can name any file of the user's, so each name is
 * judged before the file is opened, and qemu is then told every file and format.
 */
final class ImageChain {
    private static final int LONGEST = 200;

    /** What qemu takes for a protocol, json: among them. */
    private static final Pattern URL = Pattern.compile("(?s)[^/]*:.*");

    private final boolean follow;
    private final boolean locking;
    private final List<Path> images = new ArrayList<>();
    private final List<Member> members = new ArrayList<>();
    private final List<String> backingNames = new ArrayList<>();
    private final JsonObject options;
    private Optional<String> readOnlyReason = Optional.empty();

    /** A file of the chain, and whether writes to the image reach it. */
    record Member(Path file, boolean written) {}

    /**
     * Reads the headers.
     *
     * @param follow whether names may lead out of their image's folder
     * @param locking whether qemu is to take its locks
     */
    ImageChain(Path image, ImageFormat format, boolean follow, boolean locking) throws IOException {
        this.follow = follow;
        this.locking = locking;
        options = node(image.toRealPath(), format);
        if (!locking) {
            // Unlike "locking", this option reaches the extents of a VMDK too.
            options.addProperty("force-share", true);
        }
    }

    /** The whole chain as one name, for qemu. */
    String description() {
        return "json:" + options;
    }

    List<Member> members() {
        return members;
    }

    /** Paths or URLs, the nearest first. */
    List<String> backingNames() {
        return backingNames;
    }

    Optional<String> readOnlyReason() {
        return readOnlyReason;
    }

    private JsonObject node(Path image, ImageFormat format) throws IOException {
        if (images.contains(image) || images.size() == LONGEST) {
            throw new UnsupportedException("the backing files of " + shown(images.get(0))
                    + (images.contains(image) ? " lead back to " + shown(image) : " are more than " + LONGEST));
        }
        boolean top = images.isEmpty();
        images.add(image);
        ReferencedFiles links = inspect(image, format::links);
        JsonObject node = inspect(image, bytes -> bare(format, bytes));
        node.add("file", file(image, top));
        if (top) {
            readOnlyReason = links.readOnlyReason();
        }
        for (String name : links.extents()) {
            Path extent = locate(image, name).orElseThrow(() -> missing(image, name, "an extent cannot be a URL"));
            inspect(extent, file -> {
                VmdkLinks.checkHoldsData(file);
                return ReferencedFiles.NONE;
            });
            members.add(new Member(extent, top));
        }
        if (links.dataFile().isPresent()) {
            Optional<Path> data = locate(image, links.dataFile().get());
            if (data.isPresent()) {
                node.add("data-file", file(data.get(), top));
            }
        }
        if (links.backing().isPresent()) {
            node.add("backing", backing(image, format, links.backing().get()));
        }
        if (links.encrypted()) {
            throw EncryptedQcow2Refusal.refusal(image);
        }
        return node;
    }

    /** Without a word on the backing file, qemu would look for one by itself. */
    private static JsonObject bare(ImageFormat format, Storage image) throws IOException {
        JsonObject node = new JsonObject();
        node.addProperty("driver", format.driver());
        if (format == ImageFormat.QCOW2 || format == ImageFormat.VMDK) {
            node.add("backing", JsonNull.INSTANCE);
        }
        if (format == ImageFormat.VHD && new VhdHeaders(image).hasStatedSize()) {
            node.addProperty("force_size_calc", "current_size");
        }
        return node;
    }

    private JsonObject file(Path path, boolean written) throws IOException {
        members.add(new Member(path, written));
        JsonObject file = new JsonObject();
        file.addProperty("driver", FileKind.of(path) == FileKind.REGULAR ? "file" : "host_device");
        file.addProperty("filename", path.toString());
        if (!locking) {
            file.addProperty("locking", "off");
        }
        return file;
    }

    private JsonObject backing(Path image, ImageFormat ownFormat, ReferencedFiles.Backing backing) throws IOException {
        Optional<Path> file = locate(image, backing.name());
        backingNames.add(file.map(Path::toString).orElse(backing.name()));
        try (Resources resources = new Resources()) {
            Storage bytes = file.isPresent()
                    ? ContainerFiles.open(file.get(), false, resources)
                    : QemuNbd.openUrl(backing.name(), resources);
            ImageFormat format =
                    backing.format().orElse(ImageFormat.of(HeaderFields.read(bytes, 0, HeaderFields.SECTOR)));
            if (ownFormat == ImageFormat.VMDK) {
                checkUnchanged(image, backing.name(), bytes);
            }
            if (file.isPresent()) {
                return node(file.get(), format);
            }
            if (format.links(bytes).namesFiles()) {
                throw missing(image, backing.name(), "an image at a URL must not name further files");
            }
            // Given no file, qemu takes the URL from the header.
            return bare(format, bytes);
        }
    }

    /** qemu would open the snapshot, and fail each read that reaches the parent. */
    private static void checkUnchanged(Path snapshot, String parentName, Storage parent) throws IOException {
        Optional<String> mismatch =
                VmdkLinks.mismatch(inspect(snapshot, VmdkLinks::descriptor), VmdkLinks.descriptor(parent));
        if (mismatch.isPresent()) {
            throw new Failure(
                    "the parent " + PrintableText.of(parentName) + " no longer matches its snapshot " + shown(snapshot)
                            + ": " + mismatch.get(),
                    "it has been written or replaced since: put back a copy from when the snapshot was taken");
        }
    }

    /** The real path that a name in an image stands for, or nothing if it is a URL. */
    private Optional<Path> locate(Path image, String name) throws IOException {
        Path named = image.resolveSibling(name);
        if (URL.matcher(name).matches() && !Files.exists(named)) {
            checkAllowed(image, name, "which is no file in its folder");
            return Optional.empty();
        }
        Path real = Files.exists(named) ? named.toRealPath() : named.normalize();
        if (!real.startsWith(image.resolveSibling(".").normalize())) {
            String leading = real.toString().equals(name) ? "" : "that is " + shown(real) + ", ";
            checkAllowed(image, name, leading + "which is outside its folder");
        }
        try {
            if (FileKind.of(named.toRealPath()) != FileKind.REGULAR) {
                checkAllowed(image, name, "which is no ordinary file");
            }
        } catch (FileSystemException e) {
            throw missing(image, name, Failure.reason(e));
        }
        return Optional.of(real);
    }

    private void checkAllowed(Path image, String name, String objection) throws UnsupportedException {
        if (!follow) {
            throw new UnsupportedException(
                    shown(image) + " names " + PrintableText.of(name) + ", " + objection,
                    "if you trust the image, add --follow-backing-files");
        }
    }

    private static Failure missing(Path image, String name, String reason) {
        return new Failure(
                ExitCode.NO_CONTAINER,
                "cannot open " + PrintableText.of(name) + ", which " + shown(image) + " needs: " + reason,
                null);
    }

    private static <T> T inspect(Path file, IOFunction<Storage, T> inspection) throws IOException {
        try (Resources resources = new Resources()) {
            return inspection.apply(ContainerFiles.open(file, false, resources));
        } catch (ContainerException e) {
            throw new Failure(
                    "cannot open " + shown(file) + ": " + Failure.reason(e),
                    e.hint().orElse(null));
        }
    }

    private static String shown(Path file) {
        return PrintableText.of(file.toString());
    }
}
