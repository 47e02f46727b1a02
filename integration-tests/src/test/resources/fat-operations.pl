#!/usr/bin/perl
# What the tests of FAT and exFAT run on our mounts and on Linux's. It is Perl since the machine with Linux's drivers may have no Java.
#
#   run FOLDER SEED COUNT   does random operations, and prints the result of each
#   tree FOLDER             prints each file with its mode and its MD5, and each folder
#   crashes TYPE IMAGE...   mounts each N.crashed, and wants every line of N.files among its files
use strict;
use warnings;
use Digest::MD5 qw(md5_hex);
use Fcntl;

my @NAMES = ('A', 'B.TXT', 'lower.c', 'Mixed Case.Name', "bl\xc3\xa5b\xc3\xa6r", "\xe6\x9d\xb1\xe4\xba\xac.txt", '.hidden', 'a+b=[c].tar.gz',
    'thirteen.char', 'long name ' x 11 . '1', 'long name ' x 11 . '2', 'x' x 255);
my @FOLDERS = ('D', 'Second folder', 'deep');
my ($state, @open);

# The same numbers on every Perl.
sub below { $state = ($state * 1103515245 + 12345) % 2**31; return ($state >> 8) % $_[0] }
sub any_of { return $_[ below(scalar @_) ] }
sub folder { return join '/', '.', map { any_of(@FOLDERS) } 1 .. any_of(0, 0, 1, 1, 2, 3) }
sub path { return folder() . '/' . (below(6) ? any_of(@NAMES) : any_of(@FOLDERS)) }
sub in_any_case { return below(4) ? $_[0] : $_[0] =~ tr/a-zA-Z/A-Za-z/r }
sub outcome { return $_[0] ? 'ok' : (sort grep { $!{$_} } keys %!)[0] }
sub bytes { return substr(pack('N', below(1 << 20)) x ($_[0] / 4 + 1), 0, $_[0]) }

sub sum_of {
    my ($file, $content) = (shift, '');
    sysseek $file, 0, 0;
    while (1) {
        my $count = sysread $file, $content, 1 << 16, length $content;
        return outcome(0) unless defined $count;
        return md5_hex($content) unless $count;
    }
}

sub with_file {
    my ($path, $flags, $action) = @_;
    sysopen my $file, $path, $flags, 0777 or return outcome(0);
    return $action->($file);
}

sub writer {
    my ($position, $bytes) = (below(4) ? below(3000) : below(70000), bytes(1 + below(below(5) ? 2000 : 40000)));
    return sub { sysseek $_[0], $position, 0; outcome(syswrite $_[0], $bytes) };
}

sub names_in {
    opendir my $folder, shift or return;
    return sort grep { !/^\.\.?$/ } readdir $folder;
}

sub status {
    my @status = stat shift or return outcome(0);
    return -d _ ? sprintf('%o', $status[2]) : sprintf('%o %d %d', @status[ 2, 7, 3 ]);
}

my @OPERATIONS = (
    (sub { 'create ' . with_file(path(), O_WRONLY | O_CREAT | O_EXCL, writer()) }) x 3,
    sub { 'replace ' . with_file(path(), O_WRONLY | O_CREAT | O_TRUNC, writer()) },
    (sub { 'write ' . with_file(in_any_case(path()), O_WRONLY, writer()) }) x 2,
    sub { 'append ' . with_file(in_any_case(path()), O_WRONLY | O_APPEND, writer()) },
    sub { 'truncate ' . outcome(truncate in_any_case(path()), below(2) * below(20000)) },
    (sub { 'read ' . with_file(in_any_case(path()), O_RDONLY, \&sum_of) }) x 2,
    sub { 'stat ' . status(in_any_case(path())) },
    sub { 'list ' . md5_hex(join '/', map { lc } names_in(in_any_case(folder()))) },
    (sub { 'mkdir ' . outcome(mkdir folder() . '/' . any_of(@FOLDERS)) }) x 2,
    sub { 'rmdir ' . outcome(rmdir in_any_case(path())) },
    (sub { 'unlink ' . outcome(unlink in_any_case(path())) }) x 2,
    (sub { 'rename ' . outcome(rename in_any_case(path()), path()) }) x 3,
    sub { 'move ' . outcome(rename folder() . '/' . any_of(@FOLDERS), folder() . '/' . any_of(@FOLDERS)) },
    sub { my $path = path(); 'chmod ' . outcome(chmod any_of(0700, 0500, 0644, 0444, 04700), $path) . ' ' . status($path) },
    sub { my ($path, $time) = (path(), 315532800 + 500 * below(1 << 22) + below(2));
        'utime ' . outcome(utime $time, $time, $path) . ' ' . ((stat $path)[9] // '') },
    sub { 'link ' . outcome(below(2) ? link path(), path() : symlink 'target', path()) },
    sub { my $slot = below(3); 'open ' . with_file(path(), O_RDWR, sub { $open[$slot] = shift; 'ok' }) },
    sub { my ($file, $writing) = ($open[ below(3) ], writer()); 'use ' . ($file ? $writing->($file) . ' ' . sum_of($file) : 'none') },
);

sub tree {
    my $path = shift;
    return ($path, map { tree("$path/$_") } names_in($path)) if -d $path;
    return "$path " . with_file($path, O_RDONLY, \&sum_of);
}

sub check_crash {
    my ($type, $image) = @_;
    system('mount', '-t', $type, '-o', 'loop,ro', $image, 'crashed') == 0 or die "$image does not mount";
    my %found = map { s/^crashed//r => 1 } tree('crashed');
    system('umount', 'crashed') == 0 or die;
    open my $expected, '<', $image =~ s/crashed$/files/r or die;
    chomp(my @lines = <$expected>);
    $found{$_} or die "$image lacks $_" for @lines;
}

my ($command, @arguments) = @ARGV;
if ($command eq 'crashes') {
    mkdir 'crashed';
    my $type = shift @arguments;
    check_crash($type, $_) for @arguments;
    print scalar @arguments, "\n";
} elsif (!chdir $arguments[0]) {
    die "cannot enter $arguments[0]";
} elsif ($command eq 'tree') {
    print "$_ ", status(s/ [0-9a-f]{32}$//r), "\n" for tree('.');
} else {
    $state = $arguments[1];
    print "$_ ", any_of(@OPERATIONS)->(), "\n" for 1 .. $arguments[2];
}
