package org.cryptview.fstools;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fstools.btrfs.BtrfsTools;
import org.cryptview.fstools.exfat.ExFatTools;
import org.cryptview.fstools.ext4.Ext4Tools;
import org.cryptview.fstools.fat.FatTools;
import org.cryptview.fstools.ntfs.NtfsTools;
import org.cryptview.fstools.squashfs.SquashFsTools;
import org.cryptview.fstools.xfs.XfsTools;

/** The list of the file systems that have {@link FileSystemTools} of their own, and the choices among them. */
public final class KnownFileSystems {
    private static final FileSystemTools EXT4 = new Ext4Tools();
    private static final FileSystemTools NTFS = new NtfsTools();
    private static final FileSystemTools EXFAT = new ExFatTools();
    private static final FileSystemTools FAT = new FatTools();

    private static final List<FileSystemTools> LISTED =
            List.of(EXT4, new XfsTools(), new BtrfsTools(), NTFS, EXFAT, FAT, new SquashFsTools());

    /** Those that Windows and macOS read. */
    private static final List<FileSystemTools> PORTABLE = List.of(NTFS, EXFAT, FAT);

    private KnownFileSystems() {}

    /** One for each of the library's types. */
    public static List<FileSystemTools> all() {
        return FileSystemTypes.ALL.stream().map(KnownFileSystems::toolsFor).toList();
    }

    public static FileSystemTools toolsFor(FileSystemType type) {
        return LISTED.stream()
                .filter(tools -> tools.name().equals(type.name()))
                .findFirst()
                .orElseGet(() -> new FileSystemTools(type));
    }

    /** By the name that blkid has for it, or the kernel for its driver. */
    public static FileSystemTools named(String name) {
        return all().stream()
                .filter(tools -> tools.name().equals(name)
                        || tools.drivers().stream()
                                .anyMatch(driver -> driver instanceof KernelDriver kernel
                                        && kernel.name().equals(name)))
                .findFirst()
                .orElseGet(() -> new FileSystemTools(name));
    }

    /** For a message: "a, b and c". */
    public static String titlesOf(Predicate<FileSystemTools> condition) {
        List<String> titles = all().stream()
                .filter(condition)
                .flatMap(tools -> tools.titles().stream())
                .toList();
        int last = titles.size() - 1;
        return last == 0 ? titles.get(0) : String.join(", ", titles.subList(0, last)) + " and " + titles.get(last);
    }

    /** The refusal of {@code --subvol}, for what a volume holds. */
    public static UnsupportedException hasNoSubvolumes(String content) {
        return new UnsupportedException("--subvol goes only with " + titlesOf(FileSystemTools::hasSubvolumes)
                + ", and the volume holds " + content);
    }

    /** How to check one after a crash, by its type in the mount table. Empty where the next mount recovers by itself. */
    public static Optional<String> checkAfterCrash(String type) {
        // All that a dead ntfs-3g or exfat-fuse has left in the mount table.
        if (List.of("fuse", "fuseblk").contains(type)) {
            return Optional.of("for NTFS or exFAT, " + FileSystemTools.CHKDSK);
        }
        return Optional.of(named(type))
                .filter(tools -> !tools.recoversByItself())
                .map(FileSystemTools::howToRepair);
    }

    /** The values of {@code --fs-type}. */
    public static List<Mkfs> makers() {
        return all().stream().flatMap(tools -> tools.makers().stream()).toList();
    }

    /** What a new container gets, unless it is meant to travel. */
    public static Mkfs usualMaker() {
        return EXT4.makers().get(0);
    }

    /** The same for one that is. More devices read FAT than exFAT, but its files end at 4 GiB. */
    public static Mkfs portableMaker(boolean filled, OptionalLong size, int sectorSize) {
        Mkfs exFat = EXFAT.makers().get(0);
        if (filled || size.orElse(Long.MAX_VALUE) <= 4L << 30) {
            return FAT.makers().get(0);
        }
        return sectorSize <= exFat.largestSector() ? exFat : NTFS.makers().get(0);
    }

    /** For a hint: the first value of {@code --fs-type} of each file system that has a fitting one. */
    public static String makersThat(Predicate<Mkfs> condition, boolean onlyPortable) {
        return (onlyPortable ? PORTABLE : all())
                .stream()
                        .flatMap(tools ->
                                tools.makers().stream().filter(condition).limit(1))
                        .map(Mkfs::toString)
                        .collect(joining(" or "));
    }

    /** For a hint: the command that gives a volume the usual file system, without the volume's name. */
    public static String usualMkfsCommand() {
        return "mkfs.ext4 -b 4096";
    }

    /** The same for one that makes an image of a folder. */
    public static String usualImageCommand() {
        return "mkfs.ext4 -d FOLDER IMAGE SIZE";
    }
}
