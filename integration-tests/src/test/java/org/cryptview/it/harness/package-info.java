/** Where the tests' scripts run: an installed copy of the program, sandboxes with warm JVMs, and a kernel with dm-crypt. */
package org.cryptview.it.harness;
