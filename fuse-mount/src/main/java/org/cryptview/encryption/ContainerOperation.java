package org.cryptview.encryption;

/** What a command does with a container. Each format says which of these it can. */
public enum ContainerOperation {
    MOUNT,
    READ,
    /** Changes the files in it, without a mount. */
    WRITE,
    CREATE,
    TEST_SECRET,
    CHANGE_SECRET,
    ADD_KEY,
    REMOVE_KEY,
    COPY_HEADER,
    GROW,
    REENCRYPT,
    CONVERT,
    VERIFY;

    /** Whether it may change a container that is there already. */
    boolean mayWriteToExisting() {
        return switch (this) {
            case READ, CREATE, TEST_SECRET, VERIFY -> false;
            case MOUNT, WRITE, CHANGE_SECRET, ADD_KEY, REMOVE_KEY, COPY_HEADER, GROW, REENCRYPT, CONVERT -> true;
        };
    }
}
