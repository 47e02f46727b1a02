package org.cryptview.mount.daemon;

import java.time.Duration;
import java.util.Optional;

/**
 * When a mount ends by itself.
 *
 * @param withFiles whether it ends when its file system is unmounted. Its own folder is then a temporary one.
 * @param idle after how long without use it ends
 */
public record MountLifetime(boolean withFiles, Optional<Duration> idle) {}
