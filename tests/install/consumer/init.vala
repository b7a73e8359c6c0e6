void main () {
    GcGtk.init ();
}
