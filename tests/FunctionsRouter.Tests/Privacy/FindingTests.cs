using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Privacy;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Privacy;

public class FindingTests
{
    private static readonly PrivacyRules Rules = new(
        new() { Patterns = new Dictionary<string, string> { ["staff"] = @"\bEMP-\d{6}\b" } },
        new ConfigurationManager()
    );

    [Theory]
    [InlineData("Write to <«Ann.O+x@Mail.Example.ORG»>.", "EMAIL")]
    [InlineData("mailto:«o'brien@example.co.uk»?subject=1", "EMAIL")]
    [InlineData("«ann@example.org»(work)", "EMAIL")]
    [InlineData("请写信给«ann@example.org»谢谢", "EMAIL")]
    [InlineData("«jürgen@müller.de», thanks", "EMAIL")]
    [InlineData(@"{""to"":""x\n«ann\u0040example.org»""}", "EMAIL")]
    [InlineData("«+1 (415) 555-0132»", "PHONE")]
    [InlineData("«+14155550132».", "PHONE")]
    [InlineData("at «(415) 555-0132», or", "PHONE")]
    [InlineData("«415.555.0132»", "PHONE")]
    [InlineData("«415 555 0132»", "PHONE")]
    [InlineData("«1-800-555-0132»", "PHONE")]
    [InlineData("«+44 (0)20 7946 0958»", "PHONE")]
    [InlineData("«0044 20 7946 0958»", "PHONE")]
    [InlineData("«020 7946 0958»", "PHONE")]
    [InlineData("«06 12 34 56 78»", "PHONE")]
    [InlineData("«+49 30 901820»", "PHONE")]
    [InlineData("Phone: «4155550132»", "PHONE")]
    [InlineData("call «555-0132» today", "PHONE")]
    [InlineData("«4111111111111111»", "CARD")]
    [InlineData("«4111 1111 1111 1111» 12/29", "CARD")]
    [InlineData("no. 2 «5555-5555-5555-4444».", "CARD")]
    [InlineData("«3782 822463 10005»", "CARD")]
    [InlineData("«4111 - 1111 - 1111 - 1111»", "CARD")]
    [InlineData("«4111-1111  1111\n1111»\n12", "CARD")]
    [InlineData("IBAN«DE89  3704 0044\n0532 0130 00»", "IBAN")]
    [InlineData("«030/1234 5678»", "PHONE")]
    [InlineData("key_«sk-fake-key-0123-4567-89ab-cdef»", "API_KEY")]
    [InlineData("«DE89 3704 0044 0532 0130 00» BIC", "IBAN")]
    [InlineData("«gb82west12345698765432»", "IBAN")]
    [InlineData("IBAN:«FR14-2004-1010-0505-0001-3M02-606»", "IBAN")]
    [InlineData("key=«sk-proj-FAKEfake0123456789abcdefFAKE»;", "API_KEY")]
    [InlineData("«AKIAIOSFODNN7EXAMPLE»", "API_KEY")]
    [InlineData("«frk_0123456789ab_0123456789abcdef0123456789abcdef01234567»", "API_KEY")]
    [InlineData("API_KEY = '«0123456789abcdef0123456789abcdef»'", "API_KEY")]
    [InlineData("Authorization: Bearer «fake0123456789FAKE0123456789»", "API_KEY")]
    [InlineData("«-----BEGIN PRIVATE KEY-----\nFAKEfake0123456789FAKEfake\nFAKE0123==»\n-----END PRIVATE KEY-----", "API_KEY")]
    [InlineData("of «EMP-004211».", "STAFF")]
    public void A_value_is_found_as_people_write_it(string marked, string kind)
    {
        var found = Assert.Single(new TextScanner(Rules).Find(marked.Replace("«", "").Replace("»", "")));
        Assert.Equal((marked.IndexOf('«'), marked.IndexOf('»') - 1, kind), (found.Start, found.End, found.Label));
    }

    [Theory]
    [InlineData("2026-03-14 15:09:26.535 +0100, 14.03.2026 15:09, 03/14/2026, 2026-03-14T15:09:26+01:00, 01-02-2026 10")]
    [InlineData("1773500966 1773500966535 1773500966535897 20260314150926")]
    [InlineData("v10.0.26100.4061, react@18.2.0, @types/node, icon@2x.png, git@example.org:a/b.git")]
    [InlineData("192.168.100.200, 10.0.0.1:8080, 3.141592653589793, 0.4111111111111111, $1,234,567.89, 1 234 567")]
    [InlineData("550e8400-e29b-41d4-a716-446655440000, 9fceb02d0ae598e95dc970b74767f19372d61af8, ISBN 978-0-306-40615-7")]
    [InlineData("4111 1111 1111 1112, DE89370400440532013001, order 12345678901, 4111\n1111\n1111\n1111")]
    [InlineData("task-management-system-overview, sk-learn, api_key = os.environ['KEY'], secret: get_secret_from_the_vault(1)")]
    public void Other_numbers_and_names_are_left_alone(string text) => Assert.Empty(new TextScanner(Rules).Find(text));

    [Fact]
    public void Masking_and_restoring_gives_the_text_back_however_it_is_split() =>
        Seeded.Check(
            300,
            random =>
            {
                string[] words =
                [
                    "ann@example.org",
                    "+1 415 555 0132",
                    "4111 1111 1111 1111",
                    "EMP-004211",
                    "[",
                    "]",
                    "EMAIL_",
                    "[PHONE_12345678]",
                    "E",
                    "é😀",
                ];
                var text = string.Join(", ", random.GetItems(words, 12));
                var placeholders = new Placeholders([1], "key");
                var masked = new Findings(Rules).Replace(text, default, placeholders.For) ?? text;
                Assert.DoesNotMatch("ann@|555 0132|1111 1111|EMP-", masked);

                var (shown, held) = ("", "");
                foreach (var piece in masked.Chunk(random.Next(1, 9)))
                {
                    (var ready, held) = placeholders.Split(held + new string(piece), inJson: false);
                    shown += ready;
                }

                Assert.Equal(text, shown + held);
            }
        );

    [Fact]
    public void Any_text_gives_values_in_order_and_within_it() =>
        Seeded.Check(
            2000,
            random =>
            {
                string[] parts =
                [
                    "@",
                    ".",
                    "-",
                    " ",
                    "(",
                    ")",
                    "+",
                    "0",
                    "00",
                    "1",
                    "415",
                    "4111",
                    "a",
                    "de",
                    "org",
                    "DE89",
                    "\\",
                    "\\n",
                    "\\u0040",
                    "sk-",
                    "eyJ",
                    "secret=",
                    "tel",
                    "PRIVATE KEY-----",
                    "-----BEGIN ",
                    "FAKEfake0123456789",
                ];
                var text = string.Concat(random.GetItems(parts, random.Next(30)));
                var end = 0;
                foreach (var found in new TextScanner(Rules).Find(text))
                {
                    Assert.True(end <= found.Start && found.Start < found.End && found.End <= text.Length, text);
                    end = found.End;
                }
            }
        );
}
