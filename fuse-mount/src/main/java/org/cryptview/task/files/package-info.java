/** What the commands share that work on the files in a container without a mount, and the smaller ones among them. */
@org.jspecify.annotations.NullMarked
package org.cryptview.task.files;
