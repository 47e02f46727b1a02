/** Makes a container, empty or from an image or a folder. */
@org.jspecify.annotations.NullMarked
package org.cryptview.task.create;
