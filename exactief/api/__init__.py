"""Each public function reads its arguments, asks its question and checks the certificate."""
