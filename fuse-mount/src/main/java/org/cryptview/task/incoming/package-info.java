/** Files on their way into a container, from a folder or a stream, and what copies them in. */
@org.jspecify.annotations.NullMarked
package org.cryptview.task.incoming;
