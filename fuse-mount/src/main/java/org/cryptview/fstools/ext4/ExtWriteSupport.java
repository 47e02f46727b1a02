package org.cryptview.fstools.ext4;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;

/** Which features keep a driver from writing to an ext2, ext3 or ext4 file system, and what would write to it instead. */
record ExtWriteSupport(ExtSuperblock superblock) {
    private static final String FAULTS_OF_FUSE2FS =
            "fuse2fs writes no journal, so a crash can corrupt files. Its version 1.47.0"
                    + " also loses a file that is renamed to too long a name, zeroes whole blocks for a small hole, mixes up appends"
                    + " through hard links, and writes to read-only files";

    Optional<String> obstacleToBuiltIn() {
        return obstacle("cryptview does not write to a file system with ", superblock.featuresNotWritten());
    }

    /** It ignores the features for which Linux refuses to write, to some files or to all. */
    Optional<String> obstacleToFuse2fs() {
        List<String> features = new ArrayList<>(superblock.featuresNotWrittenBy(Feature.Writer.LINUX));
        Stream.of(Feature.ENCRYPT, Feature.VERITY, Feature.CASEFOLD)
                .filter(superblock::has)
                .forEach(feature -> features.add("the feature " + feature));
        return obstacle("fuse2fs would write where Linux does not, in a file system with ", features);
    }

    String faultsOfFuse2fs() {
        return FAULTS_OF_FUSE2FS + (superblock.has(Feature.QUOTA) ? ". The counts of the quotas will be wrong" : "");
    }

    private Optional<String> obstacle(String fact, List<String> features) {
        return features.isEmpty()
                ? Optional.empty()
                : Optional.of(fact + String.join(" and ", features) + "; " + whatWouldWrite());
    }

    private String whatWouldWrite() {
        List<String> beyondLinux = superblock.featuresNotWrittenBy(Feature.Writer.LINUX);
        if (beyondLinux.size() == 1 && superblock.has(Feature.READ_ONLY)) {
            return "to lift that mark, show volume.img with 'cryptview mount', and run 'tune2fs -O ^read-only' on that";
        }
        if (!beyondLinux.isEmpty()) {
            return "no driver does, but 'cryptview extract' and 'cryptview create --from' make a copy that can be written to";
        }
        return superblock.featuresNotWritten().isEmpty()
                ? "--driver builtin writes to all else in it"
                : "Linux's own driver does, for root, with --driver kernel";
    }
}
