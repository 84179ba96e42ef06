// Prints the words of its argument from the shortest to the longest.

int starts[32];
int lengths[32];

// Notes where each word starts and how long it is, and returns how many there are.
int split(char *text) {
    int count = 0;
    int i = 0;
    while (text[i] != 0 && count < 32) {
        starts[count] = i;
        while (text[i] > ' ') {
            i = i + 1;
        }
        lengths[count] = i - starts[count];
        if (lengths[count] > 0) {
            count = count + 1;
        } else {
            i = i + 1;
        }
    }
    return count;
}

int swap(int *a, int *b) {
    int kept = *a;
    *a = *b;
    *b = kept;
}

// Insertion sort, which keeps words of one length in their order.
int sort(int count) {
    int sorted = 1;
    while (sorted < count) {
        int i = sorted;
        while (i > 0 && lengths[i - 1] > lengths[i]) {
            swap(&lengths[i - 1], &lengths[i]);
            swap(&starts[i - 1], &starts[i]);
            i = i - 1;
        }
        sorted = sorted + 1;
    }
}

int main(char *text) {
    if (text == 0) {
        text = "a small language compiles to it";
    }
    int count = split(text);
    sort(count);
    int word = 0;
    while (word < count) {
        int i = 0;
        while (i < lengths[word]) {
            print_char(text[starts[word] + i]);
            i = i + 1;
        }
        print_char('\n');
        word = word + 1;
    }
}
