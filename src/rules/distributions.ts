/** Well-known packages that are installed under another name than they are imported by. */
const DISTRIBUTIONS = new Map([
  ["attr", "attrs"],
  ["bs4", "beautifulsoup4"],
  ["Crypto", "pycryptodome"],
  ["cv2", "opencv-python"],
  ["dateutil", "python-dateutil"],
  ["docx", "python-docx"],
  ["dotenv", "python-dotenv"],
  ["fitz", "pymupdf"],
  ["git", "GitPython"],
  ["jwt", "PyJWT"],
  ["MySQLdb", "mysqlclient"],
  ["OpenSSL", "pyOpenSSL"],
  ["PIL", "pillow"],
  ["pptx", "python-pptx"],
  ["rest_framework", "djangorestframework"],
  ["serial", "pyserial"],
  ["skimage", "scikit-image"],
  ["sklearn", "scikit-learn"],
  ["yaml", "PyYAML"],
  ["zmq", "pyzmq"],
]);

/** No name is guessed: whoever registered a module's name on PyPI need not be its author. */
export function installCommand(module: string): string {
  return `python -m pip install ${DISTRIBUTIONS.get(module) ?? "PACKAGE"}`;
}
