/** Running a command while a container is open. */
@org.jspecify.annotations.NullMarked
package org.cryptview.task.run;
