// The WASI calls that the modules make. The file's name is the import module's.

export declare function args_sizes_get(count: usize, bytes: usize): i32;
export declare function args_get(pointers: usize, text: usize): i32;
export declare function fd_read(fd: i32, iovecs: usize, count: i32, bytesRead: usize): i32;
export declare function fd_write(fd: i32, iovecs: usize, count: i32, bytesWritten: usize): i32;
export declare function proc_exit(status: i32): void;
export declare function fd_seek(fd: i32, offset: i64, whence: i32, position: usize): i32;
export declare function poll_oneoff(subscriptions: usize, events: usize, count: i32, eventCount: usize): i32;
