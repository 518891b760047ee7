/* A unit point mass or charge on a worldline. */
#ifndef KT_DRIVE_WORLDLINE_H
#define KT_DRIVE_WORLDLINE_H

#include "drive/drive.h"

/* Makes a drive that is being declared into that of this worldline, with the library's switch. */
kt_status kt_drive_follow(kt_drive *drive, const kt_worldline *line);

#endif
