package org.cryptview.fs.nio;

import java.io.IOException;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.UserPrincipal;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.attribute.UserPrincipalNotFoundException;

/** A file system knows its users and groups only by number. So each one's name here is that number. */
final class NumericPrincipals extends UserPrincipalLookupService {
    record Owner(int id) implements UserPrincipal {
        @Override
        public String getName() {
            return Integer.toUnsignedString(id);
        }

        @Override
        public String toString() {
            return getName();
        }
    }

    record Group(int id) implements GroupPrincipal {
        @Override
        public String getName() {
            return Integer.toUnsignedString(id);
        }

        @Override
        public String toString() {
            return getName();
        }
    }

    @Override
    public UserPrincipal lookupPrincipalByName(String name) throws IOException {
        return new Owner(numberIn(name));
    }

    @Override
    public GroupPrincipal lookupPrincipalByGroupName(String name) throws IOException {
        return new Group(numberIn(name));
    }

    private static int numberIn(String name) throws UserPrincipalNotFoundException {
        if (!name.matches("[0-9]{1,10}") || Long.parseLong(name) >= 0xffff_ffffL) {
            throw new UserPrincipalNotFoundException(name);
        }
        return Integer.parseUnsignedInt(name);
    }
}
