/*
 * The interface of Thimble's modules. Made from src/core/abi by "npm run abi".
 * Records are little-endian. An address is an offset into the module's memory.
 */
#ifndef THIMBLE_H
#define THIMBLE_H

#include <stddef.h>
#include <stdint.h>

/* The number of an option or a counter, as in THIMBLE_WORD(ThimbleOptions, keyframes_only). */
#define THIMBLE_WORD(record, field) ((uint32_t)(offsetof(record, field) / 4))

/* When thimble_decode may return while its threads go on with a picture. The pictures are the same either way. */
typedef enum ThimbleRunAhead {
  /* The default. */
  THIMBLE_RUN_AHEAD_NEVER = 0,
  /* With Output, if the input holds the next picture and the pool has a place for it. This delays no picture. */
  THIMBLE_RUN_AHEAD_OF_OUTPUT = 1,
  /* With NeedInput too. The picture then comes after the next push, so this suits input that is at hand. */
  THIMBLE_RUN_AHEAD_OF_INPUT = 2,
} ThimbleRunAhead;

/* Which of a VVC stream's layers to decode, without naming an output layer set. */
typedef enum ThimbleLayerSetChoice {
  /* The default. */
  THIMBLE_LAYER_SET_CHOICE_BASE_LAYER = -1,
  /* The set that the stream's operating point names, or else the first with the most layers and most of them
     output. */
  THIMBLE_LAYER_SET_CHOICE_FULLEST = -2,
} ThimbleLayerSetChoice;

/* What lets threads parse side by side. */
typedef enum ThimbleParallelTools {
  THIMBLE_PARALLEL_TOOLS_WAVEFRONTS = 1,
  THIMBLE_PARALLEL_TOOLS_TILES = 2,
  /* Several in a picture. */
  THIMBLE_PARALLEL_TOOLS_SLICES = 4,
} ThimbleParallelTools;

/* What is known of a coding block. */
typedef enum ThimbleOverlayFlags {
  THIMBLE_OVERLAY_FLAGS_INTRA = 1,
  /* The picture's border forced its split. */
  THIMBLE_OVERLAY_FLAGS_BORDER_SPLIT = 2,
  /* VVC: it uses the alternative interpolation filter. */
  THIMBLE_OVERLAY_FLAGS_ALTERNATIVE_FILTER = 4,
} ThimbleOverlayFlags;

/* 4:2:0 in two planes. */
typedef enum ThimbleSurfaceFormat {
  /* One byte a sample. */
  THIMBLE_SURFACE_FORMAT_NV12 = 0,
  /* Two bytes, with the sample in the high bits. It takes pictures of any depth. */
  THIMBLE_SURFACE_FORMAT_P010 = 1,
} ThimbleSurfaceFormat;

/* Ways to carry a 4:2:0 picture in a 4:4:4 container, which the manual's page on DSC defines. The wrapper has the
   same values. */
typedef enum ThimblePacking {
  /* DSC's own 4:2:0 mode, or a picture of another format. */
  THIMBLE_PACKING_NATIVE = 0,
  THIMBLE_PACKING_VERTICAL = 1,
  THIMBLE_PACKING_ROWS = 2,
  THIMBLE_PACKING_COLUMNS = 3,
  THIMBLE_PACKING_HORIZONTAL = 4,
  THIMBLE_PACKING_UPSAMPLE = 5,
  THIMBLE_PACKING_GATHER = 6,
  THIMBLE_PACKING_SPREAD = 7,
} ThimblePacking;

/* The trade between an encoder's speed and its bit rate. */
typedef enum ThimblePreset {
  THIMBLE_PRESET_FAST = 0,
  THIMBLE_PRESET_BALANCED = 1,
  THIMBLE_PRESET_BEST = 2,
  /* Faster than Fast. */
  THIMBLE_PRESET_REALTIME = 3,
} ThimblePreset;

/* The kinds of decoded picture hash: hash_type plus 1. */
typedef enum ThimblePictureHash {
  THIMBLE_PICTURE_HASH_NONE = 0,
  THIMBLE_PICTURE_HASH_MD5 = 1,
  THIMBLE_PICTURE_HASH_CRC = 2,
  THIMBLE_PICTURE_HASH_CHECKSUM = 3,
} ThimblePictureHash;

/* The layouts of 4:2:0 samples. Above 8 bits a sample takes two bytes. */
typedef enum ThimbleSourceLayout {
  /* I420, with deep samples in the low bits. */
  THIMBLE_SOURCE_LAYOUT_PLANAR = 0,
  /* NV12, or P010 with deep samples in the high bits. */
  THIMBLE_SOURCE_LAYOUT_INTERLEAVED = 1,
} ThimbleSourceLayout;

/* How a decoder's threads share a picture. */
typedef enum ThimbleSchedule {
  /* The decoder chooses for each picture. */
  THIMBLE_SCHEDULE_AUTO = 0,
  /* One thread. */
  THIMBLE_SCHEDULE_SERIAL = 1,
  /* One CTU row is parsed while those above it are reconstructed and filtered. */
  THIMBLE_SCHEDULE_PIPELINE = 2,
  /* As Pipeline, and rows that start a substream are parsed side by side too. */
  THIMBLE_SCHEDULE_WAVEFRONT = 3,
  /* As Wavefront, but a batch of rows is deblocked in stages: all vertical edges, then all horizontal. */
  THIMBLE_SCHEDULE_EDGES = 4,
} ThimbleSchedule;

/* Limits on VVC's switchable interpolation filter, which the manual's page on policies defines. */
typedef enum ThimbleSifPolicy {
  THIMBLE_SIF_POLICY_FREE = 0,
  THIMBLE_SIF_POLICY_STRICT = 1,
  THIMBLE_SIF_POLICY_PRODUCER = 2,
  THIMBLE_SIF_POLICY_OFF = 3,
} ThimbleSifPolicy;

/* The edges of a CTU. */
typedef enum ThimbleSifEdges {
  THIMBLE_SIF_EDGES_TOP = 1,
  THIMBLE_SIF_EDGES_LEFT = 2,
} ThimbleSifEdges;

/* The sizes to which an encoder pads a picture, which the manual's page on policies defines. */
typedef enum ThimblePadding {
  THIMBLE_PADDING_MIN = 0,
  THIMBLE_PADDING_POW2 = 1,
  THIMBLE_PADDING_CTU = 2,
} ThimblePadding;

/* What an encoder pads a picture with. */
typedef enum ThimbleFill {
  THIMBLE_FILL_REPLICATE = 0,
  THIMBLE_FILL_CONSTANT = 1,
  THIMBLE_FILL_WRAP = 2,
} ThimbleFill;

/* What an encoder has room for. */
typedef enum ThimbleInput {
  /* A whole frame, and its access unit of up to nal_bytes. */
  THIMBLE_INPUT_FRAMES = 0,
  /* One row of CTUs, and nal_bytes of output for each. */
  THIMBLE_INPUT_ROWS = 1,
} ThimbleInput;

/* What is known of a picture. */
typedef enum ThimblePictureFlags {
  /* A random access picture. */
  THIMBLE_PICTURE_FLAGS_KEY = 1,
  /* Part of it, or of a picture that it is predicted from, was lost. */
  THIMBLE_PICTURE_FLAGS_CONCEALED = 2,
  /* It was held against the stream's own hash. */
  THIMBLE_PICTURE_FLAGS_HASH_CHECKED = 4,
  /* And they differ. */
  THIMBLE_PICTURE_FLAGS_HASH_WRONG = 8,
  THIMBLE_PICTURE_FLAGS_TOP_FIELD = 16,
  THIMBLE_PICTURE_FLAGS_BOTTOM_FIELD = 32,
  /* Some of its SEI messages did not fit sei_bytes. */
  THIMBLE_PICTURE_FLAGS_SEI_LOST = 64,
} ThimblePictureFlags;

/* What a sequence uses. */
typedef enum ThimbleSequenceTools {
  /* Tools that need the full_chroma build. */
  THIMBLE_SEQUENCE_TOOLS_FULL_CHROMA = 1,
  /* Each picture is a field. */
  THIMBLE_SEQUENCE_TOOLS_FIELDS = 2,
} ThimbleSequenceTools;

/* How a picture's samples lie in memory. */
typedef enum ThimblePixelLayout {
  /* Y, Cb and Cr; or G, B and R, when the matrix is 0 in 4:4:4. */
  THIMBLE_PIXEL_LAYOUT_PLANES = 0,
  /* R, G and B, at full range. */
  THIMBLE_PIXEL_LAYOUT_RGB_PLANES = 1,
  /* One plane of packed pixels. These three are for targets only. */
  THIMBLE_PIXEL_LAYOUT_RGB = 2,
  /* Alpha is opaque. */
  THIMBLE_PIXEL_LAYOUT_RGBA = 3,
  THIMBLE_PIXEL_LAYOUT_BGRA = 4,
} ThimblePixelLayout;

/* What a call into a module reports. After a negative one, thimble_error gives a text. */
typedef enum ThimbleStatus {
  /* Push more input, or flush. From a call that only succeeds or fails, success. */
  THIMBLE_STATUS_NEED_INPUT = 0,
  /* Something is ready to be pulled, or the caller holds the pictures that the decoder needs back. */
  THIMBLE_STATUS_OUTPUT = 1,
  /* Everything before the flush has been delivered. The next byte starts a new stream. */
  THIMBLE_STATUS_ENDED = 2,
  /* A sequence of a new format starts: see thimble_sequence. */
  THIMBLE_STATUS_SEQUENCE = 3,
  /* The input broke a rule. The loss is concealed; call again to go on. */
  THIMBLE_STATUS_DAMAGED = -1,
  /* The input uses a tool that Thimble lacks. Calling again skips it. */
  THIMBLE_STATUS_UNSUPPORTED = -2,
  /* The input needs more than the limits or the build give: see thimble_needs. Calling again skips it, unless
     thimble_resize came between. */
  THIMBLE_STATUS_OVER_LIMIT = -3,
  /* A call came out of order, or the memory is smaller than thimble_measure says. */
  THIMBLE_STATUS_MISUSE = -4,
} ThimbleStatus;

/* What thimble_set changes. An option's number is its word. */
typedef struct ThimbleOptions {
  /* 1 checks the stream's picture hashes. */
  int32_t verify;
  /* 1 skips all but random access pictures, and gives each of those as soon as it is whole. */
  int32_t keyframes_only;
  /* Higher temporal layers are skipped. The default is 7. */
  int32_t max_temporal_id;
  /* 1 skips slice data and gives no pictures. No sequence is then over a limit. */
  int32_t headers_only;
  /* 0 for Annex B, or the bytes of each NAL unit's length prefix. */
  int32_t length_size;
  /* Any number, such as an index of timestamps. The bytes that are pushed next carry it to their picture. */
  int32_t tag;
  /* VVC: `policy + 4 * edges` to count violations against; -1, the default, for the declared ones. */
  int32_t sif_check;
  /* HEVC with layers: a bit for each view to output, by its index; 1 by default. It counts from the next VPS on. */
  int32_t views;
  /* Likewise, 1 outputs each of those views' alpha layer too, if it has one. */
  int32_t alpha;
  /* VVC with layers: the index of the output layer set to decode, or a ThimbleLayerSetChoice. Likewise. */
  int32_t output_layer_set;
  /* With threads: how far they may ThimbleRunAhead of the caller. */
  int32_t run_ahead;
} ThimbleOptions;

/* What thimble_get reads. A counter's number is its word. */
typedef struct ThimbleCounters {
  /* Pictures started. */
  int32_t coded_pictures;
  /* The ThimbleSchedule and the threads that the decoder chose for the last picture. */
  int32_t schedule;
  int32_t workers;
  /* NAL units skipped because their layer is not decoded. */
  int32_t upper_layer_units;
  /* A sum of the ThimbleParallelTools seen so far. */
  int32_t parallel_tools;
  /* VVC: 1 while the decoder keeps no filter index in its line buffers. */
  int32_t sif_lean;
  /* VVC: the declared `policy + 4 * edges`, or -1. */
  int32_t sif_declared;
  /* VVC: the CUs with the alternative filter. */
  int32_t sif_blocks;
  /* VVC: those that break the policy. */
  int32_t sif_violations;
  /* Builds with layers: how many the last VPS describes, and in HEVC how many views and alpha layers. */
  int32_t layers;
  int32_t views;
  int32_t alpha_layers;
  /* The most pictures that the current format has kept at once, whatever it declares. */
  int32_t pictures_used;
  /* Its widest line: that of a picture, or of a tile where the filters cross no tile's border. */
  int32_t line_width_used;
  /* HEVC: the vertical_range with which it can be decoded in one picture; -1 if it cannot be. */
  int32_t vertical_range;
  /* The slices that threads could start to parse before the slice before them had ended. */
  int32_t overlapped_slices;
  /* The pictures that threads could start to parse before the picture before them was filtered. */
  int32_t overlapped_pictures;
} ThimbleCounters;

/* The layer that a picture is of. */
typedef struct ThimbleLayer {
  /* nuh_layer_id. */
  int32_t id;
  /* HEVC: the index of its view; 0 for the base view. */
  int32_t view;
  /* HEVC: 1 if its luma is the alpha of that view's picture with the same order count. */
  int32_t is_alpha;
} ThimbleLayer;

/* A coding block, for a viewer to draw. */
typedef struct ThimbleOverlayBlock {
  /* In luma samples. */
  uint16_t x;
  uint16_t y;
  uint16_t width;
  uint16_t height;
  /* A sum of ThimbleOverlayFlags. */
  uint16_t flags;
} ThimbleOverlayBlock;

/* One SEI message. Its payload follows the record, without emulation prevention bytes. */
typedef struct ThimbleSeiMessage {
  /* payload_type: 4 for captions and HDR10+, 5 user data, 136 time code, 137 mastering display, 144 light level. */
  int32_t type;
  /* The bytes of the payload. */
  int32_t size;
} ThimbleSeiMessage;

/* Where thimble_copy writes. Both planes lie in the surface_bytes that start at thimble_surface_room. */
typedef struct ThimbleSurface {
  /* How the samples are laid out. See ThimbleSurfaceFormat. */
  int32_t format;
  /* The first row of luma, and of Cb and Cr by turns. */
  uint32_t luma;
  uint32_t chroma;
  /* In bytes. */
  int32_t luma_stride;
  int32_t chroma_stride;
} ThimbleSurface;

/* The picture that goes in and comes out. The 128 bytes of its PPS follow the record. */
typedef struct ThimbleDscDescription {
  /* In pixels. */
  int32_t width;
  int32_t height;
  /* As chroma_format_idc: 1 to 3. */
  int32_t chroma_format;
  /* The bits of each sample. */
  int32_t depth;
  /* 1 for RGB, 0 for YCbCr. */
  int32_t is_rgb;
  /* How 4:2:0 is carried. See ThimblePacking. */
  int32_t packing;
} ThimbleDscDescription;

/* One line of the picture. */
typedef struct ThimbleDscLine {
  /* The row of R or Y. */
  uint32_t first;
  /* The rows of G and B, or of Cb and Cr; 0 on the odd lines of 4:2:0. */
  uint32_t second;
  uint32_t third;
  /* The line's number, from 0. */
  int32_t y;
} ThimbleDscLine;

/* What the caller asks of the DSC encoder. A zero leaves the choice to the encoder. Room for a PPS follows the
   record. */
typedef struct ThimbleDscSettings {
  /* Of the source, as in ThimbleDscDescription. */
  int32_t width;
  int32_t height;
  int32_t chroma_format;
  int32_t depth;
  int32_t is_rgb;
  /* How to carry 4:2:0. See ThimblePacking. */
  int32_t packing;
  /* 1 leaves the wrapper off a packed picture. */
  int32_t is_bare;
  /* In sixteenths of a bit for each pixel of the source. */
  int32_t rate;
  /* In pixels. */
  int32_t slice_width;
  int32_t slice_height;
  /* The bits of the line buffer. */
  int32_t line_depth;
  /* 1 for DSC 1.1, 2 for 1.2. */
  int32_t version_minor;
  /* 1 sets vbr_enable. */
  int32_t is_variable_rate;
  /* 1 clears block_pred_enable. */
  int32_t no_block_prediction;
  /* 1 codes 4:2:2 as 4:4:4 with interpolated chroma. */
  int32_t is_simple422;
  /* 1 says that the 128 bytes after this word are the PPS. It stands in for the eight words before this one. */
  int32_t has_pps;
} ThimbleDscSettings;

/* What the caller asks of a video encoder. */
typedef struct ThimbleSettings {
  /* Of the frames. */
  int32_t width;
  int32_t height;
  int32_t bit_depth;
  /* The frame rate as a fraction. */
  int32_t time_scale;
  int32_t ticks_per_picture;
  /* How hard to search. See ThimblePreset. */
  int32_t preset;
  /* The constant QP, when there is no bit rate. */
  int32_t qp;
  /* In kbit/s; 0 for a constant QP. */
  int32_t bitrate;
  /* In kbit; 0 for half a second at the bit rate or the cap. */
  int32_t buffer_size;
  /* A key picture comes at least this often; 0 makes only the first picture one. */
  int32_t key_interval;
  /* The most bytes in a slice's NAL unit; 0 for no cap. */
  int32_t slice_bytes;
  /* The hash to send with each picture. See ThimblePictureHash. */
  int32_t hash;
  /* 1 gives smooth CTUs a lower QP than busy ones. */
  int32_t adaptive_qp;
  /* 1 gives key pictures the same QP as the others. */
  int32_t flat_qp;
  /* As in H.273. */
  int32_t colour_primaries;
  int32_t transfer;
  int32_t matrix;
  int32_t full_range;
  int32_t chroma_location;
  /* 0 when it is not known. */
  int32_t sample_aspect_width;
  int32_t sample_aspect_height;
  /* In kbit/s, with no bitrate: qp gives way only where this rate and the buffer would be passed. 0 for no cap. */
  int32_t max_bitrate;
  /* Bounds on every CTU's QP. A max_qp of 0 is the codec's highest. */
  int32_t min_qp;
  int32_t max_qp;
  /* 1 leaves out a frame that the buffer has no room for. */
  int32_t drop_frames;
  /* 1 to 4; 0 is 1. Each doubles the frame rate of those below it. */
  int32_t temporal_layers;
  /* 1 keeps two long-term pictures, to recover from a loss and as a background. */
  int32_t long_term;
  /* The frames in which a band of intra blocks crosses the picture, from 2 to 1,024; 0 for no intra refresh. */
  int32_t refresh_period;
} ThimbleSettings;

/* Where thimble_encode_row finds a row of CTUs. It may lie anywhere in the module's memory, and move between
   calls. */
typedef struct ThimbleSource {
  /* How the samples are laid out. See ThimbleSourceLayout. */
  int32_t layout;
  /* The addresses of the row's first samples. Interleaved chroma is at cb. */
  uint32_t y;
  uint32_t cb;
  uint32_t cr;
  /* In bytes. */
  int32_t luma_stride;
  int32_t chroma_stride;
  /* For the caller to read: the luma lines of each row but the last, and the rows of a frame. */
  int32_t row_height;
  int32_t rows;
  /* For the caller to read: memory that is its own, and holds a row with no gaps. thimble_open points the planes at
     it. */
  uint32_t buffer;
  int32_t buffer_bytes;
} ThimbleSource;

/* What became of the last frame that was coded. */
typedef struct ThimbleFrameReport {
  /* Counts the coded frames from 0. */
  int32_t number;
  /* Its TemporalId. */
  int32_t temporal_layer;
  /* The QP of its slices. */
  int32_t qp;
  /* Its CTUs, and those among them that were coded more coarsely for the sake of slice_bytes. */
  int32_t ctus;
  int32_t coarsened_ctus;
} ThimbleFrameReport;

/* What a device allows a module, and the choices that come with it. All zeros until `thimble build` or a host
   fills it in. */
typedef struct ThimbleLimits {
  /* The widest coded picture, in luma samples. */
  int32_t width;
  /* The tallest coded picture. */
  int32_t height;
  /* The most luma samples in a coded picture. */
  int32_t area;
  /* The deepest samples. */
  int32_t bit_depth;
  /* The largest chroma_format_idc. In DSC, a packing counts as 4:4:4. */
  int32_t chroma_format;
  /* How many such pictures the pool holds. Smaller ones may be more in number. */
  int32_t pictures;
  /* The largest NAL unit. In DSC, more room for rate buffers: 0 is enough for 16 slices a line at 16 bits a pixel. */
  int32_t nal_bytes;
  /* The widest line that the line buffers hold, in luma samples. In DSC, the widest slice. */
  int32_t line_width;
  /* The bytes set aside for line buffers; 0 for as many as needed. */
  int32_t line_buffer_bytes;
  /* Threads in all, the caller's included. */
  int32_t threads;
  /* How threads share a picture. See ThimbleSchedule. */
  int32_t schedule;
  /* How far VVC's interpolation filter index may travel. See ThimbleSifPolicy. */
  int32_t sif_policy;
  /* The CTU edges that the policy guards: a sum of ThimbleSifEdges. */
  int32_t sif_edges;
  /* The size to which an encoder pads a picture. See ThimblePadding. */
  int32_t padding;
  /* What it pads with. See ThimbleFill. */
  int32_t fill;
  /* The most reference pictures of an encoder; 0 leaves it to the preset. */
  int32_t references;
  /* Its longest motion search, in luma samples; 0 leaves it to the preset. */
  int32_t search_range;
  /* The bits per sample of DSC's line buffer; 0 for full depth. */
  int32_t dsc_line_depth;
  /* The preset that an encoder's settings start with. Only that of thimble_device_limits counts. See ThimblePreset. */
  int32_t preset;
  /* How an encoder takes its source. See ThimbleInput. */
  int32_t input;
  /* Decoders with layers: how many they decode at once, up to 4, each with pictures of its own. 0 counts as 1. */
  int32_t layers;
  /* Display builds: the room for each picture's SEI messages, of which each takes 8 bytes more than its payload. */
  int32_t sei_bytes;
  /* Display builds: the room for the caller's ThimbleSurfaces. */
  int32_t surface_bytes;
  /* One-picture decoders: how far, in luma rows, a stream's motion may reach when it is decoded over its reference. */
  int32_t vertical_range;
} ThimbleLimits;

/* One part of a module's memory. */
typedef struct ThimbleRegion {
  /* The address of a C string. */
  uint32_t name;
  /* Where it starts. */
  uint32_t offset;
  /* Its size, with the gap that aligns the next. */
  uint32_t bytes;
  /* 1 for a line buffer. They lie together, so that a device can map them to its fast memory. */
  int32_t is_line_buffer;
} ThimbleRegion;

/* A picture as the caller sees it. Its samples stay where the codec left them. */
typedef struct ThimbleOutputPicture {
  /* The first sample of each plane inside the conformance window. */
  uint32_t y;
  uint32_t cb;
  uint32_t cr;
  /* In bytes. */
  int32_t luma_stride;
  int32_t chroma_stride;
  /* Of the conformance window. */
  int32_t width;
  int32_t height;
  /* 1, or 2 when either depth is above 8. */
  int32_t bytes_per_sample;
  /* The picture order count. */
  int32_t poc;
  /* A sum of ThimblePictureFlags. */
  int32_t flags;
  /* The tag that the first byte of its first slice was pushed with; -1 for the stand-in of a lost picture. */
  int32_t tag;
  /* Its format. Points to a ThimbleSequence. */
  uint32_t sequence;
  /* 1 if its rows have four samples in five bytes. Then y, cb and cr are rows of the coded planes, from column 0. */
  int32_t is_packed;
  /* The luma samples that such a row has before the conformance window. */
  int32_t first_column;
} ThimbleOutputPicture;

/* The format of a coded video sequence. */
typedef struct ThimbleSequence {
  /* In luma samples. */
  int32_t coded_width;
  int32_t coded_height;
  /* Of the conformance window. */
  int32_t width;
  int32_t height;
  /* chroma_format_idc. */
  int32_t chroma_format;
  /* In bits. */
  int32_t luma_depth;
  int32_t chroma_depth;
  /* max_dec_pic_buffering. */
  int32_t pictures;
  /* max_num_reorder_pics. */
  int32_t reorder;
  /* In luma samples. */
  int32_t ctu_size;
  /* As coded. */
  int32_t profile;
  int32_t tier;
  int32_t level;
  /* A sum of ThimbleSequenceTools. */
  int32_t tools;
  /* As in H.273; 2 when absent. */
  int32_t colour_primaries;
  int32_t transfer;
  int32_t matrix;
  /* As in H.273; 0 when absent. */
  int32_t full_range;
  int32_t chroma_location;
  /* 0 when absent. */
  int32_t sample_aspect_width;
  int32_t sample_aspect_height;
  /* The picture rate as a fraction; 0 when absent. */
  int32_t time_scale;
  int32_t ticks_per_picture;
} ThimbleSequence;

/* The pictures that go into pixels, or those that come out. */
typedef struct ThimblePixelFormat {
  /* In luma samples. */
  int32_t width;
  int32_t height;
  /* See ThimblePixelLayout. */
  int32_t layout;
  /* chroma_format_idc; 3 for RGB. */
  int32_t chroma_format;
  /* 8 to 16 bits. When either is above 8, every sample has two bytes. */
  int32_t luma_depth;
  int32_t chroma_depth;
  /* As in H.273. An unstated matrix, 2, is BT.709 from 720p up and BT.601 below. */
  int32_t colour_primaries;
  int32_t transfer;
  int32_t matrix;
  int32_t full_range;
  int32_t chroma_location;
  /* The brightest light in a PQ source, in cd/m2; 0 for 1,000. */
  int32_t peak_luminance;
} ThimblePixelFormat;

/* Rows of one plane that pixels wants, or has made. They follow each other with no gaps. */
typedef struct ThimblePixelRows {
  /* From 0 to 2. */
  int32_t plane;
  /* Their place in that plane. */
  int32_t first;
  int32_t count;
  /* Where to write or read them. */
  uint32_t address;
  int32_t row_bytes;
} ThimblePixelRows;

/* The common exports, each as X(result, name, parameters). */
#define THIMBLE_COMMON_EXPORTS(X) \
  /* The version of this interface: 1. */ \
  X(int32_t, thimble_version, (void)) \
  /* The limits, which start as the device's. A host may change them before it opens or resizes. Points to a \
     ThimbleLimits. */ \
  X(uint32_t, thimble_limits, (void)) \
  /* The read-only limits that `thimble build` fills in with a data segment; all zeros in other builds. Points to a \
     ThimbleLimits. */ \
  X(uint32_t, thimble_device_limits, (void)) \
  /* The bytes of linear memory that the limits need; 0 when they do not fit 32 bits. */ \
  X(uint32_t, thimble_measure, (void)) \
  /* One region of that memory, in address order, or 0 past the last. Points to a ThimbleRegion. */ \
  X(uint32_t, thimble_region, (int32_t index)) \
  /* The address of the last error's text, a C string. */ \
  X(uint32_t, thimble_error, (void)) \
  /* Builds with guards: 0, or the address of the name of a region that something wrote past, or of the static data \
     if it was written at all. Others return 0. */ \
  X(uint32_t, thimble_guards, (void))

/* The decoder exports, each as X(result, name, parameters). */
#define THIMBLE_DECODER_EXPORTS(X) \
  /* Lays out the memory and starts the threads. Returns 0 or an error. See ThimbleStatus. */ \
  X(int32_t, thimble_open, (void)) \
  /* Drops all input and pictures, and stops the threads. */ \
  X(void, thimble_close, (void)) \
  /* After OverLimit: adopts changed limits, in a memory that the host has grown. Parameter sets and input stay. \
     threads may rise between sequences, which starts the new ones. When only nal_bytes and pictures grew, the \
     pictures stay too: a stream asks for that whenever it comes to keep more than there is room for. See \
     ThimbleStatus. */ \
  X(int32_t, thimble_resize, (void)) \
  /* How many bytes the input window takes now. Call it before thimble_input. After 32 tags it is 0, until \
     thimble_decode has been called. */ \
  X(int32_t, thimble_input_room, (void)) \
  /* Where to write them. */ \
  X(uint32_t, thimble_input, (void)) \
  /* Takes count bytes written there. Input may be cut anywhere. */ \
  X(void, thimble_push, (int32_t count)) \
  /* Says that the bytes so far end a NAL unit, so the decoder need not wait for the next start code. */ \
  X(void, thimble_end_unit, (void)) \
  /* Says that the stream ends here. */ \
  X(void, thimble_flush, (void)) \
  /* Works until it has something to report. See ThimbleStatus. */ \
  X(int32_t, thimble_decode, (void)) \
  /* The next picture in output order, or 0. Points to a ThimbleOutputPicture. */ \
  X(uint32_t, thimble_pull, (void)) \
  /* Hands a picture back. */ \
  X(void, thimble_release, (uint32_t picture)) \
  /* Drops all input and pictures, as for a seek. Parameter sets stay, and so does a kept picture. */ \
  X(void, thimble_reset, (void)) \
  /* The current sequence, or the one just refused. Points to a ThimbleSequence. */ \
  X(uint32_t, thimble_sequence, (void)) \
  /* The smallest limits, from width to line_width, that take that sequence and the largest NAL unit seen. Points to \
     a ThimbleLimits. */ \
  X(uint32_t, thimble_needs, (void)) \
  /* One row of a picture's plane, inside the conformance window, as plain samples whether or not it is packed. With \
     to it is copied there. With 0 it may lie in a buffer of the module's, until the next call. Returns its address. */ \
  X(uint32_t, thimble_row, (uint32_t picture, int32_t plane, int32_t row, uint32_t to)) \
  /* Overlay builds: the address of a count, and after it an ThimbleOverlayBlock for each. Others return 0. */ \
  X(uint32_t, thimble_overlay, (uint32_t picture)) \
  /* Builds with layers: the layer of a picture. Others return 0. Points to a ThimbleLayer. */ \
  X(uint32_t, thimble_layer, (uint32_t picture)) \
  /* Display builds: one of the SEI messages that came with a picture that the caller holds, or 0 past the last. \
     Points to a ThimbleSeiMessage. */ \
  X(uint32_t, thimble_sei, (uint32_t picture, int32_t index)) \
  /* Display builds: keeps a picture that the caller holds on screen, in place of the one kept before, and releases \
     it. Returns its new record, which with the samples outlasts resets and changes of format. With 0, nothing is \
     kept. Points to a ThimbleOutputPicture. */ \
  X(uint32_t, thimble_keep, (uint32_t picture)) \
  /* Display builds with surface_bytes, once open: the surface, for the caller to fill in. Otherwise 0. Points to a \
     ThimbleSurface. */ \
  X(uint32_t, thimble_surface, (void)) \
  /* The address of the surface_bytes in which the caller lays its surfaces out, or 0. */ \
  X(uint32_t, thimble_surface_room, (void)) \
  /* Copies rows rows of a held or kept picture, from row top, to the surface. Both are even. Returns 0 or an error. \
     See ThimbleStatus. */ \
  X(int32_t, thimble_copy, (uint32_t picture, int32_t top, int32_t rows)) \
  /* Sets one of the ThimbleOptions, at any time after thimble_open. */ \
  X(void, thimble_set, (uint32_t option, int32_t value)) \
  /* Reads one of the ThimbleCounters. */ \
  X(int32_t, thimble_get, (uint32_t counter))

/* The dsc exports, each as X(result, name, parameters). */
#define THIMBLE_DSC_EXPORTS(X) \
  /* Lays out the memory and starts the threads. Returns 0 or an error. See ThimbleStatus. */ \
  X(int32_t, thimble_open, (void)) \
  /* Stops the threads. */ \
  X(void, thimble_close, (void)) \
  /* Drops the picture in hand. */ \
  X(void, thimble_reset, (void)) \
  /* The picture in hand, once its header is read or the encoder is configured. Points to a ThimbleDscDescription. */ \
  X(uint32_t, thimble_sequence, (void)) \
  /* The smallest limits that take that picture, also after OverLimit. Points to a ThimbleLimits. */ \
  X(uint32_t, thimble_needs, (void)) \
  /* Decoding, after Output: the next line, good until the next call. Encoding, after NeedInput: where to write it. \
     Points to a ThimbleDscLine. */ \
  X(uint32_t, thimble_line, (void)) \
  /* Decoding: how many bytes the input window takes now. Call it before thimble_input. */ \
  X(int32_t, thimble_input_room, (void)) \
  /* Where to write them. */ \
  X(uint32_t, thimble_input, (void)) \
  /* Takes count bytes written there. Input may be cut anywhere. */ \
  X(void, thimble_push, (int32_t count)) \
  /* Says that the input ends here. */ \
  X(void, thimble_flush, (void)) \
  /* Returns Sequence when a picture starts, Output for each line, Damaged for each damaged slice, and Ended when \
     the picture is complete, or after a flush when nothing is left. After a refused header it skips all input up to \
     the flush. It ends any encoding. See ThimbleStatus. */ \
  X(int32_t, thimble_decode, (void)) \
  /* Encoding: the settings, which thimble_configure reads. Points to a ThimbleDscSettings. */ \
  X(uint32_t, thimble_settings, (void)) \
  /* Derives or checks the PPS, and ends any decoding. Returns 0 or an error. See ThimbleStatus. */ \
  X(int32_t, thimble_configure, (void)) \
  /* Returns NeedInput for each line, Output when there are bytes, and Ended when the picture is complete. The next \
     call starts another. See ThimbleStatus. */ \
  X(int32_t, thimble_encode, (void)) \
  /* Says that the line is written. */ \
  X(void, thimble_push_line, (void)) \
  /* After Output: the next bytes of the file, good until the next call. */ \
  X(uint32_t, thimble_output, (void)) \
  /* How many they are. */ \
  X(int32_t, thimble_output_bytes, (void))

/* The encoder exports, each as X(result, name, parameters). */
#define THIMBLE_ENCODER_EXPORTS(X) \
  /* The settings, which thimble_open reads. Points to a ThimbleSettings. */ \
  X(uint32_t, thimble_settings, (void)) \
  /* Sets the limits from width to line_width to the smallest that take the settings. For hosts that size the \
     memory. See ThimbleStatus. */ \
  X(int32_t, thimble_fit, (void)) \
  /* Lays out the memory, starts the threads and begins a stream. Returns 0 or an error. See ThimbleStatus. */ \
  X(int32_t, thimble_open, (void)) \
  /* Stops the threads. The settings and the limits stay. */ \
  X(void, thimble_close, (void)) \
  /* Where to write a frame: planar 4:2:0 with no gaps, one byte a sample at 8 bits and otherwise two. 0 if the \
     limits take rows. */ \
  X(uint32_t, thimble_frame, (void)) \
  /* Codes it, as a key picture if key is not 0. Returns the bytes of its access unit, 0 if it was dropped, or a \
     negative ThimbleStatus, after which the frame is lost and the next is a key picture. */ \
  X(int32_t, thimble_encode, (int32_t key)) \
  /* Where those bytes are, until the next frame or row. */ \
  X(uint32_t, thimble_output, (void)) \
  /* The last frame as decoders will show it. Points to a ThimbleOutputPicture. */ \
  X(uint32_t, thimble_picture, (void)) \
  /* Changes those three settings from the next frame on, and ends any cap. Returns 0 or an error. See \
     ThimbleStatus. */ \
  X(int32_t, thimble_set_rate, (int32_t qp, int32_t bitrate, int32_t buffer_size)) \
  /* The same for capped quality. See ThimbleStatus. */ \
  X(int32_t, thimble_set_capped_rate, (int32_t qp, int32_t max_bitrate, int32_t buffer_size)) \
  /* Where thimble_encode_row reads. Points to a ThimbleSource. */ \
  X(uint32_t, thimble_row_source, (void)) \
  /* Codes a row of CTUs. Rows come in order, and key counts with row 0. Returns how many new bytes are at \
     thimble_output: whole NAL units under slice_bytes, and otherwise all so far. No row of a dropped frame gives \
     any. After a negative ThimbleStatus, start again at row 0. */ \
  X(int32_t, thimble_encode_row, (int32_t row, int32_t key)) \
  /* The last frame's number, layer and QP. Points to a ThimbleFrameReport. */ \
  X(uint32_t, thimble_report, (void)) \
  /* Says that the frames up to this number have arrived, but for those reported lost. Returns 0 or an error. See \
     ThimbleStatus. */ \
  X(int32_t, thimble_acknowledge, (int32_t number)) \
  /* Says that this frame is the first to be lost, whole or in part. The next predicts only from a long-term picture \
     that the far end has, or else is a key picture. Returns 0 or an error. See ThimbleStatus. */ \
  X(int32_t, thimble_report_loss, (int32_t number)) \
  /* Adds qp_offset to the QP of a rectangle, in place of earlier offsets there, from the next frame on. Returns 0 \
     or an error. See ThimbleStatus. */ \
  X(int32_t, thimble_add_roi, (int32_t x, int32_t y, int32_t width, int32_t height, int32_t qp_offset)) \
  /* Where those offsets are, for the caller to write: a signed byte for each block of 16x16, row by row. 0 unless \
     open. */ \
  X(uint32_t, thimble_qp_map, (void)) \
  /* Ends all offsets, until either of those two is called again. Returns 0 or an error. See ThimbleStatus. */ \
  X(int32_t, thimble_clear_rois, (void)) \
  /* Codes a rectangle as grey from the next frame on. There can be 16, and thimble_open starts with none. Returns 0 \
     or an error. See ThimbleStatus. */ \
  X(int32_t, thimble_add_mask, (int32_t x, int32_t y, int32_t width, int32_t height)) \
  /* Removes every mask. Returns 0 or an error. See ThimbleStatus. */ \
  X(int32_t, thimble_clear_masks, (void)) \
  /* A byte for each block of 16x16, row by row: 0 if nothing in it moved in the last frame, or else by how many \
     levels it differs. */ \
  X(uint32_t, thimble_motion_map, (void)) \
  /* Makes room for bytes of SEI to go with the next frame, and returns their offset from thimble_output, or a \
     negative ThimbleStatus. They are whole `sei_message()`s without emulation prevention, in at most a quarter of \
     nal_bytes, and count against the rate. The last key_bytes of them are sent only if the frame is a key picture \
     or starts a refresh. This overwrites the end of the output. */ \
  X(int32_t, thimble_sei_input, (int32_t bytes, int32_t key_bytes))

/* The pixels exports, each as X(result, name, parameters). */
#define THIMBLE_PIXELS_EXPORTS(X) \
  /* Lays out the memory. Of the limits it reads only width. See ThimbleStatus. */ \
  X(int32_t, thimble_open, (void)) \
  /* Drops the job in hand. */ \
  X(void, thimble_close, (void)) \
  /* The format of the rows that go in. Fill it in after thimble_open, and leave it while a job runs. Points to a \
     ThimblePixelFormat. */ \
  X(uint32_t, thimble_source, (void)) \
  /* The same for the rows that come out. Points to a ThimblePixelFormat. */ \
  X(uint32_t, thimble_target, (void)) \
  /* The width limit that these formats need: the wider one's, or more where the height shrinks far more than the \
     width. */ \
  X(int32_t, thimble_needed_width, (void)) \
  /* Starts to convert a picture's colours. The target is 4:4:4 or RGB, of the same size. Where its primaries or \
     transfer differ from the source's, they must be BT.709's or sRGB's, and the picture is tone-mapped. See \
     ThimbleStatus. */ \
  X(int32_t, thimble_convert, (void)) \
  /* Starts to bring one plane to the target's size, chroma format, chroma location and depth. See ThimbleStatus. */ \
  X(int32_t, thimble_scale, (int32_t plane)) \
  /* Goes on with the job. After NeedInput write the rows of thimble_rows, and after Output read them, until Ended. \
     See ThimbleStatus. */ \
  X(int32_t, thimble_continue, (void)) \
  /* The rows that the last status spoke of. Points to a ThimblePixelRows. */ \
  X(uint32_t, thimble_rows, (void))

#endif
