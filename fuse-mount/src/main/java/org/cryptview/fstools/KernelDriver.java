package org.cryptview.fstools;

import java.util.List;
import java.util.Optional;

/**
 * A driver in the kernel.
 *
 * @param name the kernel's for it
 * @param options those that it always gets
 * @param toSkipLog the options that open an unclean file system without a write
 */
public record KernelDriver(String name, boolean writes, List<String> options, List<String> toSkipLog)
        implements FileSystemDriver {
    public KernelDriver(String name) {
        this(name, true, List.of(), List.of());
    }

    @Override
    public String choice() {
        return "kernel";
    }

    @Override
    public boolean needsDevice() {
        return true;
    }

    @Override
    public Optional<String> missingPart() {
        return Optional.empty();
    }

    @Override
    public String toString() {
        return "the kernel's driver";
    }
}
