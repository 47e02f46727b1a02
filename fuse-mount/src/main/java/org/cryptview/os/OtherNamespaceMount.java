package org.cryptview.os;

/**
 * A mount of ours that is gone from this mount namespace, and lives on in another.
 *
 * @param entry as that namespace lists it
 * @param holder a process in that namespace
 * @param daemon the process in ours that serves it
 */
public record OtherNamespaceMount(MountEntry entry, long holder, long daemon) {}
