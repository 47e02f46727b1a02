package org.cryptview.os.linux;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What keeps a process from mounting, besides its own privileges: a container around it, or AppArmor.
 *
 * @param root the folder that has /etc, /run and /sys
 */
record MountRestrictions(Path root, Map<String, String> environment) {
    static MountRestrictions ofThisProcess() {
        return new MountRestrictions(Path.of("/"), System.getenv());
    }

    /** Docker, podman, and whatever follows systemd's convention each leave a mark of their own. */
    boolean isInContainer() {
        return environment.containsKey("container")
                || Stream.of(".dockerenv", "run/.containerenv", "run/systemd/container")
                        .anyMatch(mark -> Files.exists(root.resolve(mark)));
    }

    /** Root mounts without fusermount, and so without its profile. */
    boolean allowFuseAt(Path folder, boolean asRoot) {
        return asRoot || profileAgainst(folder).isEmpty();
    }

    /** What to do after a FUSE mount was refused. */
    String hintForRefusal(Path folder, boolean asRoot) {
        Optional<FusermountProfile> profile = asRoot ? Optional.empty() : profileAgainst(folder);
        if (profile.isPresent()) {
            return "AppArmor lets an ordinary user mount only below "
                    + String.join(", ", profile.get().folders())
                    + ": choose a folder there, or have root add this one to " + FusermountProfile.ADDITIONS;
        }
        return isInContainer()
                ? "in Docker on a host with AppArmor, add --security-opt apparmor=unconfined"
                : "if AppArmor or SELinux has refused it, the kernel's log says so: sudo dmesg";
    }

    private Optional<FusermountProfile> profileAgainst(Path folder) {
        return FusermountProfile.inForce(root).filter(profile -> !profile.allows(folder));
    }
}
